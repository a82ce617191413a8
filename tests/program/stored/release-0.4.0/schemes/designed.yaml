name: designed-N4-K2-T1
description: The cheapest safe scheme of groups and masks for attributes of 2, 2, 2, 2 values, with the rate 5/32. No servers may collude.
attributes: [a, b, c, d]
chunks: 5
groups:
  - servers: [a, b]
    serve: w1 + by_all(*) + by_c(c)
  - servers: [a, c]
    serve: w2 + by_all(*) + by_b_2(b) + by_d(d)
  - servers: [a, d]
    serve: w3 + by_all(*) + by_b(b)
  - servers: [b, c]
    serve: w4 + by_all(*) + by_a(a) + by_d_2(d)
  - servers: [b, d]
    serve: w5 + by_all(*) + by_a_2(a) + by_c_2(c)
  - servers: [c, d]
    serve: by_all(*)
  - servers: [a]
    serve: by_a(a)
  - servers: [a]
    serve: by_a_2(a)
  - servers: [b]
    serve: by_b(b)
  - servers: [b]
    serve: by_b_2(b)
  - servers: [c]
    serve: by_c(c)
  - servers: [c]
    serve: by_c_2(c)
  - servers: [d]
    serve: by_d(d)
  - servers: [d]
    serve: by_d_2(d)
