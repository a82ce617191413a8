name: attack
description: mallory (1, 1, 1) gets the message (1, 2, 1).
attributes: {a1: 2, a2: 2, a3: 2}
scheme: gated
collusion: 1
flaws: [no-type-check]
message_size: 16
users: {mallory: [1, 1, 1]}
steps:
  - retrieve: mallory
    target: [1, 2, 1]
    queries:
      a1:
        - {type: {a1: 1}, coefficients: ""}
      a3:
        - {type: {a2: 2, a3: 1}, coefficients: "00"}
        - {type: {a2: 2, a3: 1}, coefficients: "10"}
    expect: {rejections: {}, leaked_bytes: 16, stolen: 1}
