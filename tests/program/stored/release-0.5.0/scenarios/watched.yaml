name: watched
attributes: {role: [nurse, clerk], dept: [icu, er], site: 2}
scheme: gated
message_size: 6
replicas: {dept: 2}
pad_queries: true
population: [{policy: [nurse, icu, 1], count: 12}, {policy: [clerk, er, 2], count: 3}, {policy: [nurse, er, 1]}]
users: {ana: [nurse, icu, 1]}
observers: {eve: {watches: site, sees: [queries, times]}}
compute: {per_term: 1ms, constant_time: true, servers: {dept: [{cores: 2}, {replica: 2, cores: 1}]}}
network: {timeout: 200ms, outages: [{server: dept, replica: 2, kind: crash, at: 0s, for: 1h}]}
steps:
  - {retrieve: ana, repeat: 3}
  - {crowd: 4}
