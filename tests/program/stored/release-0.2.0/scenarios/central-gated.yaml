name: central-gated
description: >-
  A key stops cheaters beside a central server too. It costs one more row.
scheme: central-gated
attributes:
  degree: [MSc, PhD]
  field: [EE, CS]
  intake: [Spring, Fall]
message_size: 3 KiB
users:
  mallory: [MSc, EE, Fall]
steps:
  - retrieve: mallory
    expect: {outcome: retrieved, rate: 1/4, leaked_bytes: 0}
  - retrieve: mallory
    attack: best
    expect: {outcome: retrieved, leaked_bytes: 0}
