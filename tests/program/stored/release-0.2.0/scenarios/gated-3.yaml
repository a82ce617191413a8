name: gated-3
description: >-
  A key for the third attribute stops the best cheater. With nothing to steal,
  it takes its own message.
scheme: gated-3
attributes:
  degree: [MSc, PhD]
  field: [EE, CS]
  intake: [Spring, Fall]
message_size: 3 KiB
users:
  mallory: [MSc, EE, Fall]
steps:
  - retrieve: mallory
    expect: {outcome: retrieved, rate: 1/5, leaked_bytes: 0}
  - retrieve: mallory
    attack: best
    expect: {outcome: retrieved, leaked_bytes: 0}
