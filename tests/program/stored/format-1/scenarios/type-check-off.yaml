name: type-check-off
description: >-
  Without the type check, one server gives away a message. Two rows of one
  type share a pad, and their XOR is a foreign chunk.
attributes:
  degree: [MSc, PhD]
  field: [EE, CS]
  intake: [Spring, Fall]
message_size: 3 KiB
flaws: [no-type-check]
users:
  mallory: [MSc, EE, Fall]
steps:
  - retrieve: mallory
    attack: duplicate-type
    target: [MSc, CS, Spring]
    repeat: 3
    expect: {outcome: retrieved, stolen: 1}
