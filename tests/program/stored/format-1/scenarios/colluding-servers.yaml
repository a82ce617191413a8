name: colluding-servers
description: >-
  Two colluding servers learn every attribute. Their vectors for the type that
  they share differ exactly at the user's message.
attributes:
  degree: [MSc, PhD]
  field: [EE, CS]
  intake: [Spring, Fall]
message_size: 96 B
observers:
  eve: {watches: [degree, field], expect: leak}
steps:
  - crowd: 1000
