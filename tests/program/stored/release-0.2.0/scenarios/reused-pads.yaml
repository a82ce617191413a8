name: reused-pads
description: >-
  With reused pads, even an honest user learns other messages. By repeating
  her retrieval, alice gets all six that share an attribute with her own.
attributes:
  degree: [MSc, PhD]
  field: [EE, CS]
  intake: [Spring, Fall]
message_size: 3 KiB
flaws: [reused-pads]
users:
  alice: [MSc, EE, Spring]
steps:
  - retrieve: alice
    expect: {leaked_bytes: 0}
  - retrieve: alice
    repeat: 60
    expect: {outcome: retrieved, leaked_bytes: 18 KiB, stolen_bytes: 18 KiB}
