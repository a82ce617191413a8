name: hardened-steer
description: >-
  The hardened scheme defeats steering. The one share that mallory can reach is
  masked afresh in every retrieval.
scheme: hardened
attributes:
  degree: [MSc, PhD]
  field: [EE, CS]
  intake: [Spring, Fall]
message_size: 3 KiB
users:
  mallory: [MSc, EE, Fall]
steps:
  - retrieve: mallory
    attack: steer
    target: [MSc, EE, Spring]
    repeat: 20
    expect: {rejections: {}, stolen: 0, leaked_bytes: 0}
  - retrieve: mallory
    expect: {outcome: retrieved, rate: 1/6}
