name: one-pair
description: >-
  The paper's rate can be had while ignoring a server. Nobody checks the intake,
  so one retrieval gives mallory the other intake's message.
scheme: one-pair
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
    expect: {stolen: 1, leaked_bytes: 3 KiB}
