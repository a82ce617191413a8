name: load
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
  - crowd: 20
    arrivals: 5/s
    expect: {response_us: {p99: '< 15s'}, retries: 0}
  - wait: 1min
