name: fixed-chunks
description: >-
  Fixing each pair's chunk limits the theft, and does not stop it. Mallory gets
  a third of each of her three neighbours' messages.
scheme: fixed-chunks
attributes:
  degree: [MSc, PhD]
  field: [EE, CS]
  intake: [Spring, Fall]
message_size: 3 KiB
users:
  mallory: [MSc, EE, Fall]
steps:
  - retrieve: mallory
    expect: {outcome: retrieved, rate: 1/4, leaked_bytes: 0}
  - retrieve: mallory
    attack: best
    repeat: 3
    expect: {stolen: 1/3, leaked_bytes: 3 KiB}
