name: two-gates
description: >-
  Two separate keys leak XORs of messages, though never one alone. Over four
  messages that differ in c and d, each key comes twice and cancels.
attributes: [a, b, c, d]
groups:
  - servers: [a, b]
    serve: w + s(c) + t(d)
  - servers: [c]
    serve: s(c)
  - servers: [d]
    serve: t(d)
