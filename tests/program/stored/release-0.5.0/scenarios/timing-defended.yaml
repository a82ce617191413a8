name: timing-defended
description: >-
  The example `timing` with both defences. Every query takes as long as the
  dearest one and has one length, so the clock says nothing.
attributes:
  degree: [MSc, PhD]
  field: [EE, CS]
  intake: [Spring, Fall]
message_size: 1 MB
payload: virtual
compute: {speed: 5 GB/s, per_query: 50us, cores: 8, constant_time: true}
pad_queries: true
network: {latency: 5ms}
observers:
  eve: {watches: [degree], expect: none-found}
steps:
  - {crowd: 1000, repeat: 4, think: 0, concurrency: 1}
