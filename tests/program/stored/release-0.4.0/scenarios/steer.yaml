name: steer
description: >-
  Valid queries steal a whole message, a third at a time. No server can see
  where its coefficients differ from another server's, so mallory moves the
  difference from her own message to her neighbour's.
attributes:
  degree: [MSc, PhD]
  field: [EE, CS]
  intake: [Spring, Fall]
message_size: 3 KiB
users:
  mallory: [MSc, EE, Fall]
steps:
  - retrieve: mallory
    attack: steer
    target: [MSc, EE, Spring]
    expect: {rejections: {}, stolen: 1/3}
  - retrieve: mallory
    attack: steer
    target: [MSc, EE, Spring]
    repeat: 2
    expect: {rejections: {}, stolen: 1}
