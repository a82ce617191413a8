name: unequal-alphabets
description: >-
  Attributes may have different numbers of values. The rate is then one over
  twice their mean.
attributes:
  clearance: [public, secret]
  site: [Lisbon, Nairobi, Osaka]
  team: 5
message_size: 3 KiB
users:
  alice: {clearance: secret, site: Nairobi, team: 4}
steps:
  - retrieve: alice
    expect: {outcome: retrieved, rate: 3/20, equations: 20, pads: 17}
  - crowd: 200
    expect: {outcome: retrieved}
