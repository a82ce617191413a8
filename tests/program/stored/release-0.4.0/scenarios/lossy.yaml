attributes: {a: 2, b: 2, c: 2}
network: {loss: 10%, retries: 1}
users: {u: [1, 1, 1]}
observers: {eve: {watches: a}}
steps:
  - {retrieve: u, attack: steer, target: [1, 1, 2], expect: {stolen: 1/3}}
  - {crowd: 3}
