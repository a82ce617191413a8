name: workforce
description: >-
  A server guesses well without any leak, since most staff are alike. The numbers are made up.
  The audit of this scenario says who is exposed.
scheme: witnessed
attributes:
  role: [nurse, doctor, technician, clerk, pharmacist, director]
  dept: [ward, icu, lab, office]
  site: [main, north, island]
message_size: 64
population: workforce/people.csv
observers:
  eve: {watches: [site], expect: none-found}
steps:
  - crowd: 1000
