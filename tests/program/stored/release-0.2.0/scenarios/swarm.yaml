attributes: {a: 2, b: 2, c: 2}
network: {loss: 10%}
users: {u: [1, 1, 1]}
files: [{policy: {c: 2}, path: documents/letter.txt}]
observers: {eve: {watches: a}}
steps:
  - {retrieve: u, attack: steer, target: [1, 1, 2], expect: {stolen: 1/3}}
  - {crowd: 3, expect: {retries: '<= 2'}}
