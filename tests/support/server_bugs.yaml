# Bugs in the servers, each of which the default audit of a safe scheme must notice.
# By file, then by place in it. A bug is its name, any scheme other than gated-3 that it needs, and
# what it puts between « and ». The schemes with many values are for bugs that a small one hides.
# With "unsafe", the server may read out of bounds and crash. With "rare", it takes thousands of
# histories to notice, and not hundreds.
credential.cpp:
  'derive(«secret», "credential"': {credential-needs-no-secret: 'Key{}'}
  '{«raw(holder)», raw(attribute)': {credential-of-anyone: 0U, credential-of-half-the-id: raw(holder) >> 32}
  '«raw(value)»}': {credential-for-any-value: 0U, credential-of-3-bits gated-k10: raw(value) % 8}
  '«other.key.bytes»': {public-credential-ignored central-gated: 'Key{}.bytes'}
  'authenticate(«one.key»': {own-credential-ignored central-gated: 'Key{}'}

query_checks.cpp:
  '«query.shown.size() != public_issuers_.size()»':
    public-claims-optional central-gated: query.shown.size() > public_issuers_.size()
  '«verify(credential.key, request.signed_bytes, request.tag)»':
    no-tag-check: 'true'
    one-byte-of-the-tag rare: authenticate(credential.key, request.signed_bytes).bytes[0] == request.tag.bytes[0]
  'members(«scheme_.known_to(only(issuer_.attribute))»)':
    public-revocations-ignored central-gated: only(issuer_.attribute)
    own-revocations-ignored central-gated: scheme_.known_to({})
  '«check_row(row, *verified)»':
    only-first-row-checked unsafe: '&row == &query.rows.front() ? check_row(row, *verified) : std::nullopt'
    only-16-rows-checked hardened-k10 unsafe: '&row < &query.rows.front() + 16 ? check_row(row, *verified) : std::nullopt'
    only-256-rows-checked wide unsafe: '&row < &query.rows.front() + 256 ? check_row(row, *verified) : std::nullopt'
    only-2048-rows-checked long: '&row - query.rows.data() < 2048 ? check_row(row, *verified) : std::nullopt'
    row-255-unchecked wide: '&row - query.rows.data() != 255 ? check_row(row, *verified) : std::nullopt'
    only-last-row-checked unsafe: '&row == &query.rows.back() ? check_row(row, *verified) : std::nullopt'
  'row.stamp ? «Type{}» :':
    many-stamps optimal: 'Type{{}, Policy{std::uint32_t(*row.stamp)}}'
  ': «scheme_.type_of(scheme_.group_of(row.type), row.type.member)»;':
    a-type-for-each-shift witnessed: 'Type{row.type.fixed, scheme_.shape().first_like(row.type.member, row.type.fixed), GroupName(row.shift.value_or(Shift{}))}'
    types-as-spelled: row.type
    members-as-spelled: 'Type{row.type.fixed, row.type.member}'
    groups-as-spelled: 'Type{row.type.fixed, scheme_.shape().first_like(row.type.member, row.type.fixed), row.type.group}'
  '«safeguards_.types_allowed(types_)»':
    no-type-check: 'true'
    only-16-types-compared hardened-k10: safeguards_.types_allowed(std::span(types_).first(std::min<std::size_t>(types_.size(), 16)))
    only-256-types-compared wide: safeguards_.types_allowed(std::span(types_).first(std::min<std::size_t>(types_.size(), 256)))
    last-type-unchecked: safeguards_.types_allowed(std::span(types_).first(types_.size() - !types_.empty()))
  'try_emplace(«query.retrieval.holder», next)': {one-log-for-all: 'Holder{}'}
  'last.value() = «next»': {only-first-query-logged: last->second, long-queries-unlogged long: 'query.rows.size() > 2048 ? last->second : next'}
  '«raw(row.type.member) >= shape.policy_count()»': {no-member-check unsafe: 'false'}
  '«!contains(row.type.fixed, bound)»': {open-attribute-allowed: 'false'}
  '«shape.first_like(row.type.member, bound) != shape.first_like(verified, bound)»':
    no-value-check: 'false'
    values-checked-in-3-bits gated-k10: (raw(shape.value(row.type.member, issuer_.attribute)) ^ raw(shape.value(verified, issuer_.attribute))) % 8 != 0
    values-checked-in-a-byte wide: std::uint8_t(shape.value(row.type.member, issuer_.attribute)) != std::uint8_t(shape.value(verified, issuer_.attribute))
    policies-checked-in-16-bits hardened-16: std::uint16_t(shape.first_like(row.type.member, bound)) != std::uint16_t(shape.first_like(verified, bound))
    values-checked-modulo-251 wide: raw(shape.value(row.type.member, issuer_.attribute)) % 251 != raw(shape.value(verified, issuer_.attribute)) % 251
    one-value-passes long: raw(shape.value(verified, issuer_.attribute)) != 4095 && shape.first_like(row.type.member, bound) != shape.first_like(verified, bound)
    lower-values-allowed: shape.first_like(row.type.member, bound) > verified
    public-value-unchecked central-gated: shape.value(row.type.member, issuer_.attribute) != shape.value(verified, issuer_.attribute)
    keys-of-any-value: '!row.coefficients.empty() && shape.first_like(row.type.member, bound) != verified'
  '«contains(group->server_set, issuer_.attribute)»': {any-group-served central-gated unsafe: 'true', lockers-read-too sealed unsafe: 'true'}
  '«raw(row.part) >= group->part_count()»': {any-part striped-2 unsafe: 'false'}
  'types_.emplace_back(type, «row.part»)':
    one-part-answered-twice striped-2: 'row.part == Part{1} ? Part(types_.size() + 2) : row.part'
  '«row.coefficients.size() != group->coefficient_count»':
    lengths-compared-in-a-byte gated-k10 unsafe: std::uint8_t(row.coefficients.size()) != std::uint8_t(group->coefficient_count)
    long-rows-allowed: row.coefficients.size() < group->coefficient_count
    short-rows-allowed unsafe: row.coefficients.size() > group->coefficient_count
  '«row.chunks.size() != (scheme_.users_pick_chunks() ? group->coefficient_count : 0)»':
    indices-allowed-anywhere unsafe: 'false'
  '«raw(highest) >= scheme_.chunk_count()»': {index-one-too-high paper-2 unsafe: raw(highest) > scheme_.chunk_count()}
  '«is_for_this_replica(query.retrieval.route)»':
    routes-of-others-answered replicas: replicas_.has(query.retrieval.route)
    frames-need-no-route replicas: (query.retrieval.route.empty() || is_for_this_replica(query.retrieval.route))
  'log_(«log»)':
    # It marks the log of a replica that has restarted, which server_log.cpp then passes over.
    crashed-replicas-overlooked replicas: 'log.answered.empty() ? log : (log.closed[Holder{}], log)'
    crash-forgets-queries: log.answered.clear(), log
    crash-forgets-revocations: log.revocations.clear(), log
    crash-forgets-closed-numbers: log.closed.clear(), log

witness.cpp:
  '«row.shift.has_value() != group.has<Witness>()»': {shift-optional optimal: 'false'}
  '«raw(row.shift.value_or(Shift{})) >> group.shift_bits == 0»':
    any-shift optimal: 'true'
    spare-shifts-refused optimal-3: '!row.shift || raw(*row.shift) < group.coefficient_count'
  '«!scheme.is_witness(server)»': {anyone-gives-stamps optimal: '!scheme.witnessed()'}
  '«row != Row::for_stamp(*row.stamp)»': {stamp-beside-a-row optimal: 'false'}
  '«raw(*row.stamp) >> scheme.shift_bits() != 0»':
    any-stamp optimal: 'false'
    spare-stamps-refused optimal-3: raw(*row.stamp) >= scheme.witnessed()->coefficient_count
  '«raw(value) << 8» | raw(attribute)': {values-share-gates optimal: 0U, gates-of-3-bits optimal-k10: raw(value) % 8 << 8}
  '<< 8 | «raw(attribute)»': {attributes-share-gates optimal: 0U}
  '| «raw(stamp)»': {one-stamp optimal: 0U, stamps-repeat optimal: raw(stamp) / 2, stamps-of-8-bits optimal-k10: raw(stamp) % 256}
  'gate_stream(sum.server, «sum.verified»': {own-gate-of-3-bits optimal-k10: Value(raw(sum.verified) % 8)}
  'stamp_at(«pick.position»': {stamps-of-9-bit-positions optimal-k10: pick.position % 512}
  '«randomness.flip_coins(group.shift_bits).to_ulong()»':
    spare-shifts-never-drawn optimal-3: randomness.flip_coins(group.shift_bits).to_ulong() % group.coefficient_count

safeguards.cpp:
  '«std::ranges::sort(types)»': {only-neighbours-compared: types.end()}
  '«std::ranges::adjacent_find(types) == types.end()»':
    twins-at-a-blocks-edge wide: '[&] { for (std::size_t at = 1; at < types.size(); ++at) if (at % 256 != 0 && types[at] == types[at - 1]) return false; return true; }()'
  '«next.sequence > last.sequence»':
    equal-number-allowed: next.sequence >= last.sequence
    older-number-allowed: next.sequence != last.sequence
    numbers-compared-in-32-bits: std::uint32_t(next.sequence) > std::uint32_t(last.sequence)
    numbers-wrap-around: std::int16_t(raw(next.sequence) - raw(last.sequence)) > 0
  '«next.digest == last.digest»':
    no-replay-check: 'true'
    one-byte-of-the-digest rare: next.digest.bytes[0] == last.digest.bytes[0]
    retries-refused: 'false'
  '«revocations.contains(claim)»':
    no-revocation: 'false'
    revocations-of-3-bits gated-k10: 'revocations.contains({claim.holder, claim.attribute, Value(raw(claim.value) % 8)})'
  '«retrieval.sequence <= highest->second»':
    nothing-closed: 'false'
    highest-number-left-open: retrieval.sequence < highest->second
    only-highest-number-closed rare: retrieval.sequence == highest->second
  '{ return «retrieval»; }':
    pads-of-no-holder: 'RetrievalId{{}, retrieval.sequence}'
    pads-of-no-number: 'RetrievalId{retrieval.holder, {}}'
    pads-of-half-the-id: 'RetrievalId{Holder{std::uint32_t(retrieval.holder)}, retrieval.sequence}'
    pads-of-32-bit-numbers: 'RetrievalId{retrieval.holder, Sequence{std::uint32_t(retrieval.sequence)}}'
    pads-of-id-plus-number rare: 'RetrievalId{{}, Sequence{raw(retrieval.holder) + raw(retrieval.sequence)}}'

wire.cpp:
  'authenticate(credential.key, «out.written()»)':
    tag-of-16-kib long: out.written().first(std::min<std::size_t>(out.written().size(), 16384))
  'return «decoded»;':
    tag-of-16-kib long: 'decoded.signed_bytes = decoded.signed_bytes.first(std::min<std::size_t>(decoded.signed_bytes.size(), 16384)), decoded'

server_log.cpp:
  '«revocations.insert(claim)»;':
    eight-revocations-kept gated-k10: 'revocations.size() >= 8 ? revocations.insert(*revocations.begin()) : revocations.insert(claim)'
  'if («is_revoked»)': {revocations-unrecorded: 'false', credentials-never-restored: 'true'}
  'if («notice.highest_answered.has_value()»)':
    only-first-change-closes rare: notice.highest_answered && !closed.contains(notice.holder)
    only-concerned-servers-close: notice.highest_answered && !notice.revoked.empty()
  'closed[notice.holder] = «*notice.highest_answered»':
    own-highest-number-closed: 'answered.contains(notice.holder) ? answered.at(notice.holder).sequence : Sequence{}'
  'if («last != log.answered.end()»)':
    crashed-replicas-overlooked replicas: last != log.answered.end() && !log.closed.contains(Holder{})
  'replica : «logs.replicas().of(server)»)':
    change-misses-a-replica replicas: 'each<Replica>(logs.replicas().count(server) - (server == ServerId{1}))'

server.cpp:
  'Keys keys{«key(pads)»':
    pads-of-no-route replicas: 'key(RetrievalId{pads->holder, pads->sequence})'
  'keys.masks = «masks == pads ? keys.pads : key(masks)»':
    pads-of-no-route replicas: key(masks)
    masks-of-no-route replicas: 'key(RetrievalId{masks->holder, masks->sequence})'
  'retrieval_key(«common_key_»': {key-without-secret: 'Key{}'}
  'pad_stream(group, «type»,': {pad-of-type-as-spelled: row.type}
  '(Witness) { «add_stamps_and_gates(sum, row, keys.masks.value())»':
    pair-adds-no-stamps optimal: void()
    no-stamps-in-a-full-row optimal-k10: 'picked_.size() < 900 ? add_stamps_and_gates(sum, row, keys.masks.value()) : void()'
  'keys.locks.key_for(id_, «verified»)': {first-values-key-sent sealed: 'Value{}'}
  'group.ask_of(«id_», row.part)': {pads-of-another-server striped-2: 'id_ == ServerId{3} ? ServerId{2} : id_'}
  'row.shift, «random»)': {one-pad-for-two-r striped-2: random % 2}
  'list_picked(«type»': {messages-of-type-as-spelled unsafe: row.type}

common_randomness.cpp:
  '«raw(retrieval.holder)»': {key-without-holder: 0U}
  '«raw(retrieval.sequence)»': {key-without-number: 0U, key-of-16-bit-numbers: raw(retrieval.sequence) % 65536}
  '«std::uint64_t{group.number} << 40»': {groups-share-pads hardened: 0U}
  '«raw(type.member) << 8»': {types-share-pads: 0U, pads-of-8-bit-types hardened-16: raw(type.member) % 256 << 8}
  '<< 8 | «random»': {pads-ignore-their-r striped-2: 0U}
  '«raw(first) << 8»': {values-share-masks: 0U, masks-of-16-bit-policies hardened-16: raw(first) % 65536 << 8}
  '| «mask % 256»': {masks-share-streams gated-4: 0U}
  '«raw(*shift) << 32»': {pad-without-shift optimal: 0U, pads-of-8-bit-shifts optimal-k10: raw(*shift) % 256 << 32}
  'label.end(), «route.numbers().begin()»': {routes-lack-a-server replicas: route.numbers().begin() + 1}

locks.cpp:
  '«route_key(common_key, retrieval.route)»': {locks-of-no-route sealed-replicas: 'Key(common_key)'}
  '«raw(retrieval.holder)»': {lock-of-no-holder sealed: 0U}
  '«raw(retrieval.sequence)»': {lock-of-no-number sealed: 0U}
  '«raw(attribute)»': {servers-share-lock-keys sealed: 0U}
  '«raw(value)»': {values-share-lock-keys sealed: 0U, lock-keys-of-3-bits sealed-k10: raw(value) % 8}
  'members(«servers_of(group.guard)»)': {lock-lacks-a-key sealed: 'servers_of(group.guard) - only(ServerId{2})'}
  'label.data(), «group.number»': {lock-of-another-group sealed: group.number + 1}
  '«raw(message)»': {lock-of-no-policy sealed: 0U}
  'try_emplace({attribute, «value»': {keys-kept-by-3-bits sealed-k10: Value(raw(value) % 8)}
  # The user makes the same mistake, so its own message still comes out right.
  'sum.terms.add(key, «pick.share»)': {one-lock-for-two-shares striped: 0U}
  'sum.add(key, «share»)': {one-lock-for-two-shares striped: 0U}

query_builder.cpp:
  '«randomness.flip_coins(group.coefficient_count)»':
    long-rows-biased hardened-16: 'group.coefficient_count > 256 ? Bits(randomness.flip_coins(group.coefficient_count) & randomness.flip_coins(group.coefficient_count)) : randomness.flip_coins(group.coefficient_count)'
    last-coins-are-zero wide: '[&] { const auto count = group.coefficient_count; auto coins = randomness.flip_coins(count > 256 ? count / 64 * 64 : count); coins.resize(count); return coins; }()'
    coins-run-out optimal-k10: '[&] { auto coins = randomness.flip_coins(std::min<std::size_t>(group.coefficient_count, 512)); coins.resize(group.coefficient_count); return coins; }()'
  '«is_wanted || !group.ask.empty()»': {independent-decoys three-locked: is_wanted}

scheme.cpp:
  'auto digits = «k»;':
    rows-start-at-own-type wide: 'rows_of(group, server) > 256 && k < rows_of(group, server) ? (k + raw(user)) % rows_of(group, server) : k'
