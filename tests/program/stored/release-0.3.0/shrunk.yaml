name: shrunk
description: "Step 2: 342 bytes of other messages leaked, and no `expect` names leaked_bytes or stolen."
seed: 1
attributes: {role: [nurse, doctor], dept: [icu, er], age: [34, 51]}
users: {bo: [doctor, icu, 51]}
steps:
  - revoke: bo
    server: role
  - retrieve: bo
