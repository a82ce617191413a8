name: striped
description: "All servers read and lock every message, which gives the rate (N−T)/N."
attributes: [a, b, c, d]
chunks: 2
field: 4
groups:
  - servers: [a, b, c, d]
    reads: all
    locked_by: [a, b, c, d]
    serve: [w1, w2]
    ask: {a: r1, b: "r1 + r2", c: "r1 + 2 r2 + e1", d: "r1 + 3 r2 + e2"}
