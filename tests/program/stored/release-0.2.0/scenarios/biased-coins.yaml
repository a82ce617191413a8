name: biased-coins
description: >-
  Biased coins give the user away. Where a coefficient is 1 only a quarter of
  the time, the flipped ones stand out.
attributes:
  degree: [MSc, PhD]
  field: [EE, CS]
  intake: [Spring, Fall]
message_size: 96 B
flaws: [biased-coefficients]
observers:
  eve: {watches: [intake], expect: leak}
steps:
  - crowd: 2000
