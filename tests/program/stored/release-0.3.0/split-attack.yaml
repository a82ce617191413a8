name: attack
description: mallory (2, 2, 1) gets the message (2, 1, 1).
attributes: {a1: 2, a2: 2, a3: 2}
scheme: optimal
flaws: [split-retrievals]
message_size: 16
users: {mallory: [2, 2, 1]}
steps:
  - retrieve: mallory
    sequence: 1
    queries:
      a1:
        - {type: {}, coefficients: "00001000", shift: 0}
      a3:
        - {stamp: 4}
  - change: mallory
    to: {a2: 1, a3: 2}
  - retrieve: mallory
    sequence: 1
    queries:
      a2:
        - {type: {}, coefficients: "00000000", shift: 0}
    expect: {rejections: {}, leaked_messages: 1, stolen: 1}
