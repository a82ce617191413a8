name: gated-3
description: >-
  A key for the third attribute stops every cheater. The first two use the
  paper's trick, on messages that only c's key opens.
attributes: [a, b, c]
groups:
  - servers: [a, b]
    serve: w + key(c)
  - servers: [c]
    serve: key(c)
