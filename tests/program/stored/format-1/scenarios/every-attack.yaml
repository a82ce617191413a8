name: every-attack
description: Each attack that all three schemes take, on unequal alphabets and a slow network.
attributes: {a: 2, b: 3, c: 2, d: 2}
message_size: 60
users: {m: [1, 2, 1, 2], t: [2, 1, 2, 1]}
network: {bandwidth: 10 kB/s, jitter: 5ms, loss: 10%}
steps:
  - {retrieve: m, attack: duplicate-type, server: b}
  - {retrieve: m, attack: unknown-type, server: c}
  - {retrieve: m, attack: wrong-length, server: d}
  - {retrieve: m, attack: replay}
  - {retrieve: m, attack: forged-credential, target: [2, 1, 1, 1]}
  - {retrieve: m, attack: foreign-policy, target: [2, 1, 2, 2]}
  - {retrieve: m, attack: steer, target: [2, 3, 2, 2], repeat: 2}
  - {retrieve: m, attack: pool, with: t, target: [1, 2, 2, 1]}
  - crowd: 5
