name: morning
description: >
  Three thousand people come for their documents within ten minutes. The messages would take 96 GB, so the payload
  is virtual. The two servers that read the documents have the most cores.
scheme: witnessed
attributes: {role: 8, dept: 20, site: 5, grade: 8, shift: 3}
message_size: 5 MB
payload: virtual
compute:
  speed: 5 GB/s
  per_term: 200ns
  per_query: 50us
  servers: {site: {cores: 32}, shift: {cores: 48}}
network: {latency: 5ms, downlink: 100 Mbit/s, user_uplink: 20 Mbit/s}
steps:
  - crowd: 3000
    arrivals: 5/s
    expect: {response_us: {p99: '< 15s'}, retries: 0}
