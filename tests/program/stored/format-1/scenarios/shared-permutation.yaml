name: shared-permutation
description: >-
  One permutation for all messages shows the last server everything. Which
  indices are equal tells it which rows were copied from other servers' queries.
attributes:
  degree: [MSc, PhD]
  field: [EE, CS]
  intake: [Spring, Fall]
message_size: 96 B
flaws: [shared-permutation]
observers:
  first: {watches: [degree], expect: none-found}
  second: {watches: [field], expect: leak}
  third: {watches: [intake], expect: leak}
steps:
  - crowd: 2000
