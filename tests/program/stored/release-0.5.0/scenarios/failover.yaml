name: failover
description: >-
  A replica is lost, and everybody still gets their message. Half of the users
  first ask the one that is down, wait for one timeout, and start again on the other.
attributes:
  role: [doctor, nurse]
  dept: [cardiology, oncology]
  site: [north, south]
scheme: hardened
replicas: {dept: 2}
message_size: 96
network:
  timeout: 200ms
  outages: [{server: dept, replica: 2, kind: crash, at: 0s, for: 1h}]
steps:
  - crowd: 2000
    arrivals: 100/s
    expect: {outcome: retrieved, failovers: ['> 850', '< 1150'], leaked_bytes: 0}
