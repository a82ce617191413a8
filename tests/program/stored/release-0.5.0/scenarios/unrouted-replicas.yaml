name: unrouted-replicas
description: >-
  Two copies of a server stand behind a load balancer, with the same pads and a
  record each. Mallory asks both under one number, and the pad cancels between
  their answers. Sound replicas would give the two routes different pads.
scheme: gated-3
replicas: {field: 2}
flaws: [unrouted-replicas]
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
    route: {field: 1}
    queries:
      field: [{type: {degree: PhD, field: EE}, coefficients: "10"}]
      intake: [{type: {intake: Spring}}]
  - retrieve: mallory
    sequence: 1
    route: {field: 2}
    queries:
      field: [{type: {degree: PhD, field: EE}, coefficients: "00"}]
    target: [PhD, EE, Spring]
    expect: {stolen: 1}
