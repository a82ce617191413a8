name: gated
description: The largest attribute only hands out a key, which stops cheaters for less.
attributes: [a, b, c, d]
chunks: 2
groups:
  - servers: [b, c]
    serve: w1 + m1(*) + key1(a)
  - servers: [c, d]
    serve: w2 + m1(*) + key2(a)
  - servers: [b, d]
    serve: m1(*)
  - servers: [a]
    serve: key1(a)
  - servers: [a]
    serve: key2(a)
