name: witnessed
description: >-
  A witness holds a pair of servers to one message. Mallory steers the pair and
  the witness towards a neighbour, and a gate that she lacks hides the answer.
scheme: witnessed
attributes:
  degree: [MSc, PhD]
  field: [EE, CS]
  intake: [Spring, Fall]
  campus: [North, South]
message_size: 3 KiB
users:
  mallory: [MSc, EE, Spring, North]
steps:
  - retrieve: mallory
    expect: {outcome: retrieved, rate: 1/6}
  - retrieve: mallory
    attack: steer
    target: [MSc, EE, Fall, North]
    expect: {rejections: {}, leaked_bytes: 0}
