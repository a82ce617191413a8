name: revoked-gated
description: >-
  Under gated, one server's revocation is enough. The best cheater finds
  nothing to ask of the other two, and her honest query is refused.
scheme: gated
attributes:
  degree: [MSc, PhD]
  field: [EE, CS]
  intake: [Spring, Fall]
message_size: 3 KiB
users:
  mallory: [MSc, EE, Fall]
steps:
  - revoke: mallory
    server: degree
  - retrieve: mallory
    attack: best
    target: [MSc, EE, Fall]
    repeat: 3
    expect: {rejections: {degree: revoked}, leaked_bytes: 0}
