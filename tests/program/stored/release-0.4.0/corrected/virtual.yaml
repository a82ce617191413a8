attributes: {a: 2, b: 2, c: 2}
message_size: 2 MB
payload: virtual
steps: {crowd: 64, expect: {elapsed_us: '<= 30ms'}}
