name: malformed-queries
description: >-
  Each malformed query gets its own refusal. The server answers none of its
  rows, and goes on serving honest users. The example bad-chunk has one more.
attributes:
  degree: [MSc, PhD]
  field: [EE, CS]
  intake: [Spring, Fall]
message_size: 3 KiB
users:
  alice: [MSc, EE, Spring]
  mallory: [MSc, EE, Fall]
steps:
  - retrieve: mallory
    attack: duplicate-type
    expect: {rejections: {degree: duplicate-type}, leaked_bytes: 0}
  - retrieve: mallory
    attack: unknown-type
    server: field
    expect: {rejections: {field: unknown-type}, leaked_bytes: 0}
  - retrieve: mallory
    attack: wrong-length
    server: intake
    expect: {rejections: {intake: malformed}, leaked_bytes: 0}
  - retrieve: mallory
    attack: forged-credential
    target: [PhD, CS, Fall]
    expect: {rejections: {degree: bad-credential, field: bad-credential}, leaked_bytes: 0}
  - retrieve: alice
    expect: {outcome: retrieved}
