name: hardened-pool
description: >-
  The hardened scheme defeats pooled credentials. Every server answers, but
  shares made for different holders do not fit together.
scheme: hardened
attributes:
  degree: [MSc, PhD]
  field: [EE, CS]
  intake: [Spring, Fall]
message_size: 3 KiB
users:
  mallory: [MSc, EE, Fall]
  trudy: [PhD, CS, Spring]
steps:
  - retrieve: mallory
    attack: pool
    with: trudy
    target: [MSc, EE, Spring]
    repeat: 20
    expect: {outcome: answered, stolen: 0, leaked_bytes: 0}
