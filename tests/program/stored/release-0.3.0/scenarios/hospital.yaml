name: hospital
description: >-
  A hospital of invented people serves its documents under the paper's scheme.
  Nurses and clerks get theirs. Then a nurse moves, and a doctor who has been struck
  off steals the code that was never sent to him.
attributes:
  role: [nurse, doctor, clerk]
  dept: [icu, er, lab]
  age: 18..65
users: hospital/staff.csv
bundle: true  # each person gets every file whose pattern matches
files:
  - {policy: {}, path: hospital/welcome.txt}
  - {policy: {role: [nurse, doctor], dept: [icu, er]}, path: hospital/ward.txt}
  - {policy: {role: doctor, dept: icu}, path: hospital/cabinet.txt}
  - {policy: {role: clerk, age: 60..65}, path: hospital/pension.txt}
network:
  latency: 5ms
  servers:
    dept: {latency: 40ms, loss: 5%, uplink: 1 MB/s}
steps:
  - retrieve: {role: [nurse, clerk]}
    expect:
      outcomes: {retrieved: '>= 99%'}
      files: {hospital/welcome.txt: 14, hospital/pension.txt: 2, hospital/cabinet.txt: 0}
      elapsed_us: '< 5s'
  - change: ana
    to: {dept: lab}
  - retrieve: ana
    attack: forged-credential
    target: [nurse, icu, 34]
    expect: {rejections: {dept: revoked}, leaked_bytes: 0}
  - revoke: bo
    server: role
  - retrieve: bo
    attack: best
    target: [doctor, icu, 51]
    repeat: 3
    expect: {stolen: 1, exposed_file_bytes: 625 B}
  - retrieve: [chen, dara, emeka]
    expect: {outcome: retrieved, leaked_bytes: 0}
