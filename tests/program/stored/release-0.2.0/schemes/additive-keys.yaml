name: additive-keys
description: >-
  Even honest users can learn too much. Server a sends four rows in which the
  keys cancel.
attributes: [a, b, c]
groups:
  - servers: [a]
    serve: w + s(b) + t(c)
  - servers: [b]
    serve: s(b)
  - servers: [c]
    serve: t(c)
