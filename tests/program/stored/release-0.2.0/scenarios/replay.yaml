name: replay
description: >-
  A server answers each retrieval only once. Other coefficients under the same
  number would meet the same pads. Try --set flaws=no-replay-check.
attributes:
  degree: [MSc, PhD]
  field: [EE, CS]
  intake: [Spring, Fall]
message_size: 3 KiB
users:
  mallory: [MSc, EE, Fall]
steps:
  - retrieve: mallory
    attack: replay
    target: [MSc, CS, Spring]
    expect: {outcome: rejected, rejections: {degree: retrieval-reused}, stolen: 0}
