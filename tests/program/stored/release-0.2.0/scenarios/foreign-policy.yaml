name: foreign-policy
description: >-
  One server refuses, and a third of the message leaks anyway. Mallory runs
  the honest algorithm for a policy that is not hers, and the two servers whose
  attributes she shares with it still deliver their chunk.
attributes:
  degree: [MSc, PhD]
  field: [EE, CS]
  intake: [Spring, Fall]
message_size: 3 KiB
users:
  mallory: [MSc, EE, Fall]
steps:
  - retrieve: mallory
    attack: foreign-policy
    target: [MSc, EE, Spring]
    expect: {outcome: rejected, rejections: {intake: foreign-policy}, stolen: 1/3}
