name: two-gates
description: >-
  Two separate keys leak an XOR of messages, though never one alone. Over four
  messages, each key comes twice and cancels.
scheme: two-gates
attributes:
  degree: [MSc, PhD]
  field: [EE, CS]
  intake: [Spring, Fall]
  campus: [North, South]
message_size: 3 KiB
users:
  mallory: [MSc, EE, Fall, North]
steps:
  - retrieve: mallory
    expect: {outcome: retrieved, rate: 1/6, leaked_bytes: 0}
  - retrieve: mallory
    attack: best
    expect: {stolen: 0, leaked_bytes: 3 KiB}
