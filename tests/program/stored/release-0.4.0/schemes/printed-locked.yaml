name: locked
description: The two smallest attributes serve the message, and the others lock it with AES.
attributes: [a, b, c, d]
chunks: 1
groups:
  - servers: [a, b]
    locked_by: [c, d]
    serve: w
