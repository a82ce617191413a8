name: hardened-three-collude
description: >-
  With collusion 2, three colluding servers are one too many. Together they
  hold all the vectors of a group.
scheme: hardened
collusion: 2
attributes:
  degree: [MSc, PhD]
  field: [EE, CS]
  intake: [Spring, Fall]
  campus: [North, South]
message_size: 96 B
observers:
  eve: {watches: [degree, field, intake], expect: leak}
steps:
  - crowd: 1000
