name: fixed-chunks
description: >-
  Fixing each pair's chunk limits the theft, and does not stop it. A cheater
  still gets a third of each neighbour's message.
attributes: [a, b, c]
chunks: 3
groups:
  - servers: [a, b]
    serve: w1
  - servers: [a, c]
    serve: w2
  - servers: [b, c]
    serve: w3
