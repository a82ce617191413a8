attributes: {a: 2, b: 2, c: 3}
scheme: gated
message_size: 24
users: {u: [1, 1, 1], v: [2, 1, 3]}
steps:
  - retrieve: '*'
  - {change: u, to: {a: 2}}
  - {retrieve: u, repeat: 2}
  - {revoke: v, server: b}
  - {retrieve: v, expect: {rejections: {b: revoked}}}
  - {change: v, to: {b: 2}}
  - {retrieve: u, attack: pool, with: v, target: [2, 2, 1]}
  - retrieve: '*'
