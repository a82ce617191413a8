name: timing
description: >-
  One server finds whole policies from the clock alone. A user who comes back at
  once shows how long its slowest server worked, and that depends on its message.
attributes:
  degree: [MSc, PhD]
  field: [EE, CS]
  intake: [Spring, Fall]
message_size: 1 MB
payload: virtual
compute: {speed: 5 GB/s, per_query: 50us, cores: 8}
network: {latency: 5ms}
observers:
  eve: {watches: [degree], expect: leak}
steps:
  - {crowd: 40, repeat: 40, think: 0, concurrency: 1}
