name: witnessed
description: A third server holds a pair to one message, and the others hand out keys.
attributes: [a, b, c, d]
chunks: 1
groups:
  - servers: [a, b]
    witness: c
    serve: w + key1(d)
  - servers: [d]
    serve: key1(d)
