name: central
description: >-
  A public attribute raises the rate to 1/(K+1). Its server pairs with each of
  the others, and a cheater gets half a message.
attributes: [a, b, c]
public: [c]
chunks: 2
groups:
  - servers: [a, c]
    serve: w1
  - servers: [b, c]
    serve: w2
