name: paper
description: Each pair of servers gives one chunk, and trusts the user to name it.
attributes: [a, b, c, d]
chunks: 6
groups:
  - servers: [a, b]
    serve: any
  - servers: [a, c]
    serve: any
  - servers: [a, d]
    serve: any
  - servers: [b, c]
    serve: any
  - servers: [b, d]
    serve: any
  - servers: [c, d]
    serve: any
