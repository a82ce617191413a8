name: optimal
description: >-
  The paper's example at the rate 1/3, which is the limit for three servers.
  Each server sends one row, and the best cheater gets nothing more.
scheme: optimal
attributes:
  degree: [MSc, PhD]
  field: [EE, CS]
  intake: [Spring, Fall]
message_size: 3 KiB
users:
  alice: [MSc, EE, Spring]
  mallory: [PhD, EE, Spring]
steps:
  - retrieve: alice
    expect: {outcome: retrieved, rate: 1/3, equations: 3}
  - retrieve: mallory
    attack: steer
    target: [MSc, EE, Spring]
    expect: {rejections: {}, leaked_bytes: 0}
  - retrieve: mallory
    attack: best
    expect: {leaked_bytes: 0}
