name: written-queries
description: >-
  A step can spell out its own queries. Two rows of one type differ at a
  neighbour's message, and the third server gets bytes that are no query.
attributes:
  degree: [MSc, PhD]
  field: [EE, CS]
  intake: [Spring, Fall]
message_size: 3 KiB
users:
  mallory: [MSc, EE, Fall]
steps:
  - retrieve: mallory
    queries:
      degree:
        - {type: {degree: MSc, field: EE}, coefficients: "10", chunks: [2, 0]}
      field:
        - {type: {degree: MSc, field: EE}, coefficients: "00", chunks: [0, 0]}
      intake: {bytes: 0101ff}
    expect: {rejections: {intake: malformed}, stolen: 1/3}
