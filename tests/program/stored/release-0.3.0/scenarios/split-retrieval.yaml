name: split-retrieval
description: >-
  One retrieval spans a change of attributes. Mallory takes a locked message
  before the change and its key after it, and so gets a policy that she never
  held. Sound servers would refuse the second query.
scheme: gated-3
flaws: [split-retrievals]
attributes:
  degree: [MSc, PhD]
  field: [EE, CS]
  intake: [Spring, Fall]
message_size: 3 KiB
users:
  mallory: [MSc, EE, Spring]
steps:
  - retrieve: mallory
    sequence: 1
    queries:
      degree: [{type: {degree: MSc, field: EE}, coefficients: "01"}]
      field: [{type: {degree: MSc, field: EE}, coefficients: "00"}]
  - change: mallory
    to: [PhD, CS, Fall]
  - retrieve: mallory
    sequence: 1
    queries:
      intake: [{type: {intake: Fall}}]
    target: [MSc, EE, Fall]
    expect: {stolen: 1}
