name: central
description: >-
  A public attribute raises the rate to 1/(K+1). Every server checks the intake,
  and a cheater still gets half of each neighbour's message.
scheme: central
attributes:
  degree: [MSc, PhD]
  field: [EE, CS]
  intake: [Spring, Fall]
message_size: 3 KiB
users:
  mallory: [MSc, EE, Fall]
steps:
  - retrieve: mallory
    expect: {outcome: retrieved, rate: 1/3, leaked_bytes: 0}
  - retrieve: mallory
    attack: best
    repeat: 2
    expect: {stolen: 1/2, leaked_bytes: 3 KiB}
