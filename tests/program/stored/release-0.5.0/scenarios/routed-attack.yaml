name: attack
description: mallory (2, 1, 2) gets the message (1, 1, 2).
attributes: {a: 2, b: 2, c: 2}
scheme:
  name: gated-3
  description: A key for the third attribute stops every cheater. The first two use the paper's trick, on messages that only c's key opens.
  attributes: [a, b, c]
  chunks: 1
  groups:
    - servers: [a, b]
      serve: w + key(c)
    - servers: [c]
      serve: key(c)
replicas: {a: 2, b: 2, c: 2}
flaws: [unrouted-replicas]
message_size: 16
users: {mallory: [2, 1, 2]}
steps:
  - retrieve: mallory
    sequence: 1
    queries:
      b:
        - {type: {a: 1, b: 1}, coefficients: "01"}
      c:
        - {type: {c: 2}}
  - retrieve: mallory
    sequence: 1
    route: {b: 2}
    queries:
      b:
        - {type: {a: 1, b: 1}, coefficients: "00"}
    expect: {rejections: {}, leaked_messages: 1, stolen: 1}
