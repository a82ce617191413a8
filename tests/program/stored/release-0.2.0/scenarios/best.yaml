name: best
description: >-
  The best cheater takes all that the paper's scheme leaves open. In nine
  retrievals it has the three messages that differ from its own in one
  attribute.
attributes:
  degree: [MSc, PhD]
  field: [EE, CS]
  intake: [Spring, Fall]
message_size: 3 KiB
users:
  mallory: [MSc, EE, Fall]
steps:
  - retrieve: mallory
    attack: best
    repeat: 9
    expect: {stolen: 1, leaked_bytes: 9 KiB}
