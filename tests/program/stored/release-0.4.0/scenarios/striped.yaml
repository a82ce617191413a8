name: striped
description: >-
  Three answers give two chunks, for a rate near 2/3. Mallory can fetch any
  message, but she lacks one of the keys that take its locks off.
scheme: striped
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
    expect: {outcome: retrieved, equations: 3, rate: '> 0.666'}
  - retrieve: mallory
    attack: steer
    target: [MSc, EE, Spring]
    expect: {rejections: {}, leaked_bytes: 0}
