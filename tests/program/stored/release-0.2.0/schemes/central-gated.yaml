name: central-gated
description: >-
  A key stops cheaters beside a central server too. It costs one more row.
attributes: [a, b, c]
public: [c]
groups:
  - servers: [a, c]
    serve: w + key(b)
  - servers: [b]
    serve: key(b)
