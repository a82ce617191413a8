attributes: {a: 2, b: 200}
scheme: naive
message_size: 16 GB
payload: virtual
network: {latency: 0, downlink: 10 GB/s}
steps: {crowd: 1, expect: {elapsed_us: '<= 200s'}}
