name: two-gates-witnessed
description: >-
  A witness repairs two-gates. The pair can no longer give an XOR of four
  messages, in which the two keys would cancel.
scheme:
  groups:
    - {servers: [degree, field], witness: intake, serve: w + s(intake) + t(campus)}
    - {servers: [intake], serve: s(intake)}
    - {servers: [campus], serve: t(campus)}
attributes:
  degree: [MSc, PhD]
  field: [EE, CS]
  intake: [Spring, Fall]
  campus: [North, South]
message_size: 3 KiB
users:
  mallory: [MSc, EE, Fall, North]
steps:
  - retrieve: mallory
    expect: {outcome: retrieved, rate: 1/7}
  - retrieve: mallory
    queries:
      degree: [{type: {degree: MSc, field: EE}, coefficients: "1111", shift: 0}]
      field: [{type: {degree: MSc, field: EE}, coefficients: "0000", shift: 0}]
      intake: [{stamp: 0}]
    expect: {rejections: {}, leaked_bytes: 0}
  - retrieve: mallory
    attack: best
    expect: {leaked_bytes: 0}
