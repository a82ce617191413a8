name: sealed
description: Every server sends a short key, and AES does the rest at the rate 1/2.
attributes: [a, b, c, d]
chunks: 1
groups:
  - servers: [a, b]
    reads: all
    locked_by: [a, b, c, d]
    serve: w
