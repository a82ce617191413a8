name: bad-chunk
description: >-
  A chunk index out of range is refused. Were it read, it would reach into the
  next message.
attributes:
  degree: [MSc, PhD]
  field: [EE, CS]
  intake: [Spring, Fall]
message_size: 3 KiB
users:
  mallory: [MSc, EE, Fall]
steps:
  - retrieve: mallory
    attack: bad-chunk
    expect: {outcome: rejected, rejections: {degree: malformed}, leaked_bytes: 0}
  - retrieve: mallory
    expect: {outcome: retrieved}
