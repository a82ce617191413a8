name: optimal
description: A witnessed pair reads every message, which gives the rate 1/N.
attributes: [a, b, c, d]
chunks: 1
groups:
  - servers: [a, b]
    witness: c
    reads: all
    serve: w + key1(d)
  - servers: [d]
    serve: key1(d)
