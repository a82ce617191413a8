name: real-files
description: >-
  Servers hold real files, padded to one length. Add --out DIR to get them
  back. Dave's policy has no file, so his message is empty.
attributes:
  degree: [MSc, PhD]
  field: [EE, CS]
  intake: [Spring, Fall]
files:  # paths are relative to the scenario
  - {policy: [MSc, EE, Spring], path: documents/invoice.txt}
  - {policy: [PhD, CS, Fall], path: documents/letter.txt}
  - {policy: [MSc, CS, Fall], path: documents/timetable.txt}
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
