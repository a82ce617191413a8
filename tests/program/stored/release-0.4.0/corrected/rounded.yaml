attributes: {a: 2, b: 2}
network: {latency: 500400us}
steps: {crowd: 1, expect: {response_us: {p99: '<= 1s'}}}
