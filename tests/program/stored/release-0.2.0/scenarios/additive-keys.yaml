name: additive-keys
description: >-
  Even an honest user can learn too much. The keys cancel in the four rows that
  the first server sends to everyone.
scheme: additive-keys
attributes:
  degree: [MSc, PhD]
  field: [EE, CS]
  intake: [Spring, Fall]
message_size: 3 KiB
users:
  mallory: [MSc, EE, Fall]
steps:
  - retrieve: mallory
    expect: {outcome: retrieved, rate: 1/6, stolen: 0, leaked_bytes: 3 KiB}
