name: faulty-network
description: >-
  The guarantees survive a terrible network. A quarter of all frames are lost
  and some arrive twice; one server crashes in mid-retrieval and another is cut
  off. Users resend the very same query. Try --seeds 1..10000.
attributes:
  degree: [MSc, PhD]
  field: [EE, CS]
  intake: [Spring, Fall]
message_size: 96 B
users:
  alice: [MSc, EE, Spring]
  bob: [PhD, CS, Fall]
network:
  latency: 20ms
  jitter: 15ms
  bandwidth: 1 Mbit/s
  loss: 25%
  duplicate: 10%
  retries: 40
  outages:
    - {server: field, kind: crash, at: 28ms, for: 150ms}
    - {server: intake, kind: partition, at: 250ms, for: 200ms}
steps:
  - retrieve: alice
    repeat: 2
    expect: {outcome: retrieved, rate: 1/4, leaked_bytes: 0}
  - retrieve: bob
    attack: replay
    server: field
    expect: {rejections: {field: retrieval-reused}, leaked_bytes: 0}
  - crowd: 10
    expect: {outcome: retrieved, leaked_bytes: 0}
