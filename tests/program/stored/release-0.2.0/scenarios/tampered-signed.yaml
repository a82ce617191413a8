name: tampered-signed
description: >-
  The owner's signature shows the same lie up. Alice throws the invoice away,
  though she cannot tell which server lied.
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
integrity: signed
steps:
  - retrieve: alice
    expect: {outcome: detected}
