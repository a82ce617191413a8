name: revoked
description: >-
  Revoking a user at one server does not lock her out. The other two give
  mallory her whole former message, a third in each retrieval.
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
    expect: {stolen: 1}
