name: type-check-on
description: >-
  A server answers each type only once. Two rows of one type would share a
  pad, so it refuses the whole query. Compare type-check-off.
attributes:
  degree: [MSc, PhD]
  field: [EE, CS]
  intake: [Spring, Fall]
message_size: 3 KiB
users:
  mallory: [MSc, EE, Fall]
steps:
  - retrieve: mallory
    attack: duplicate-type
    target: [MSc, CS, Spring]
    repeat: 3
    expect: {outcome: rejected, rejections: {degree: duplicate-type}, stolen: 0}
