name: hardened
description: Runs of servers around a ring give masked shares, which stops cheaters.
attributes: [a, b, c, d]
chunks: 2
groups:
  - servers: [a, b]
    serve: w1 + m1(*)
  - servers: [b, c]
    serve: w2 + m2(*)
  - servers: [c, d]
    serve: m1(*)
  - servers: [a, d]
    serve: m2(*)
