description: Two of its servers are sent the same decoy types, and a lock guards each share.
attributes: [a, b, c]
groups:
  - servers: [a, b, c]
    locked_by: [a, b, c]
    serve: [w1, w2]
    ask: {a: r1, b: r1 + e1, c: r1 + e2}
