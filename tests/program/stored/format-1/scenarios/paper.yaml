name: paper
description: >-
  The paper's motivating example. Three servers each verify one of alice's
  attributes, and she gets the one message that matches all three.
attributes:
  degree: [MSc, PhD]
  field: [EE, CS]
  intake: [Spring, Fall]
message_size: 3 KiB
users:
  alice: [MSc, EE, Spring]
steps:
  - retrieve: alice
    expect: {outcome: retrieved, rate: 1/4, equations: 12, pads: 9}
