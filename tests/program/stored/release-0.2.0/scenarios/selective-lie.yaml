name: selective-lie
description: >-
  Retrying after a detected lie gives an attribute away. The first server spoils
  only the rows for CS, and sees who comes back.
attributes:
  degree: [MSc, PhD]
  field: [EE, CS]
  intake: [Spring, Fall]
message_size: 32 B
integrity: signed
on_detect: retry
liars:
  degree: {rows: {field: CS}}
observers:
  eve: {watches: [degree], expect: leak}
steps:
  - crowd: 4000
    expect:
      outcomes: {retrieved: '>= 30%', detected: '<= 70%'}
