name: tampered
description: >-
  A lying server changes a message that it has not identified. It flips one bit
  in every row, and alice's invoice says 900 for 100. Add --out DIR to read it.
scheme: gated
attributes:
  degree: [MSc, PhD]
  field: [EE, CS]
  intake: [Spring, Fall]
files:
  - {policy: [MSc, EE, Spring], path: documents/invoice.txt}
users:
  alice: [MSc, EE, Spring]
liars:
  field: {xor: 0000000000000000 00000000 08}  # the length, "Pay ", and the bit that makes 1 a 9
steps:
  - retrieve: alice
    expect: {outcome: corrupted}
