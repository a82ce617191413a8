name: hardened-foreign-policy
description: >-
  The hardened scheme defeats a request for a foreign policy. One server's
  refusal withholds enough shares to hide the whole message.
scheme: hardened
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
    expect: {rejections: {intake: foreign-policy}, stolen: 0, leaked_bytes: 0}
