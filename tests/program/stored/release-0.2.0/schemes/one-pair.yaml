name: one-pair
description: >-
  The paper's rate can be had while ignoring a server. Honest users learn
  nothing more, yet nobody checks c.
attributes: [a, b, c]
groups:
  - servers: [a, b]
    serve: w
