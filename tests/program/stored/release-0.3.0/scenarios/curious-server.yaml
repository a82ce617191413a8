name: curious-server
description: >-
  A curious server learns nothing. It studies every query that it gets, and
  guesses the other two attributes no better than chance.
attributes:
  degree: [MSc, PhD]
  field: [EE, CS]
  intake: [Spring, Fall]
message_size: 96 B
observers:
  eve: {watches: [intake], expect: none-found}
steps:
  - crowd: 2000
