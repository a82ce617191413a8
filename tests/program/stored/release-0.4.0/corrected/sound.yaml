attributes: {a: 2, b: 2}
payload: virtual
steps: {crowd: 100, expect: {response_us: {p50: '<= 1s', p99: 40ms}}}
