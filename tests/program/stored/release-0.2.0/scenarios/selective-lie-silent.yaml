name: selective-lie-silent
description: >-
  Users who give up in silence keep their attributes. The same lie hits the same
  half of them, and the server sees no difference.
attributes:
  degree: [MSc, PhD]
  field: [EE, CS]
  intake: [Spring, Fall]
message_size: 32 B
integrity: signed
on_detect: give-up
liars:
  degree: {rows: {field: CS}}
observers:
  eve: {watches: [degree], expect: none-found}
steps:
  - crowd: 4000
    expect:
      outcomes: {retrieved: '>= 45%', detected: '<= 55%'}
