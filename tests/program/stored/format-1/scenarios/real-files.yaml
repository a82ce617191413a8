name: real-files
description: >-
  Servers hold real files, padded to one length. These are three of the other
  examples; add --out DIR to get them back. Dave's policy has no file, so his
  message is empty.
attributes:
  degree: [MSc, PhD]
  field: [EE, CS]
  intake: [Spring, Fall]
files:  # in your own copy, put your files here; paths are relative to the scenario
  - {policy: [MSc, EE, Spring], path: paper.yaml}
  - {policy: [PhD, CS, Fall], path: steer.yaml}
  - {policy: [MSc, CS, Fall], path: faulty-network.yaml}
users:
  alice: [MSc, EE, Spring]
  bob: [PhD, CS, Fall]
  carol: [MSc, CS, Fall]
  dave: [PhD, EE, Spring]
steps:
  - retrieve: alice
  - retrieve: bob
  - retrieve: carol
  - retrieve: dave
