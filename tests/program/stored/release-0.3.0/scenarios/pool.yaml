name: pool
description: >-
  Pooled credentials get no more than mallory's alone. Every server accepts,
  but pads are bound to their holder, so only the pair of servers that mallory
  covers by herself delivers. Try --set flaws=unbound-pads.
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
    expect: {outcome: answered, stolen: 1/3}
