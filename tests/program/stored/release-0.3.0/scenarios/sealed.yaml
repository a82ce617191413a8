name: sealed
description: >-
  Two rows and a short key from each server give a rate near 1/2. Mallory can
  fetch any message, but she lacks one of the keys that take its lock off.
scheme: sealed
attributes:
  degree: [MSc, PhD]
  field: [EE, CS]
  intake: [Spring, Fall]
message_size: 96 KiB
users:
  alice: [MSc, EE, Spring]
  mallory: [MSc, EE, Fall]
steps:
  - retrieve: alice
    expect: {outcome: retrieved, equations: 2, rate: '> 0.499'}
  - retrieve: mallory
    attack: steer
    target: [MSc, EE, Spring]
    expect: {rejections: {}, leaked_bytes: 0}
