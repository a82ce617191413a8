name: attack
description: mallory (1, 1, 1, 1) gets the XOR of 4 messages.
attributes: {a: 2, b: 2, c: 2, d: 2}
scheme:
  name: two-gates
  description: Two separate keys leak XORs of messages, though never one alone. Over four messages that differ in c and d, each key comes twice and cancels.
  attributes: [a, b, c, d]
  chunks: 1
  groups:
    - servers: [a, b]
      serve: w + s(c) + t(d)
    - servers: [c]
      serve: s(c)
    - servers: [d]
      serve: t(d)
message_size: 16
users: {mallory: [1, 1, 1, 1]}
steps:
  - retrieve: mallory
    target: [1, 1, 2, 2]
    queries:
      a:
        - {type: {a: 1, b: 1}, coefficients: "0000"}
      b:
        - {type: {a: 1, b: 1}, coefficients: "1111"}
    expect: {rejections: {}, leaked_bytes: 16, stolen: 0}
