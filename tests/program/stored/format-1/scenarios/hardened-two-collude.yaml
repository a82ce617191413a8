name: hardened-two-collude
description: >-
  With collusion 2, two colluding servers learn nothing. It takes three vectors
  to show where the user's message is.
scheme: hardened
collusion: 2
attributes:
  degree: [MSc, PhD]
  field: [EE, CS]
  intake: [Spring, Fall]
  campus: [North, South]
message_size: 96 B
observers:
  eve: {watches: [degree, field], expect: none-found}
steps:
  - crowd: 2000
    expect: {outcome: retrieved, rate: 1/16}
