#include "simulator/swarm/record_file.hpp"

#include <condition_variable>
#include <cstring>

#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>
#include <xxhash.h>
#include <boost/endian.hpp>

#include "base/input_error.hpp"
#include "base/machine/disk_sync.hpp"
#include "base/text/printable.hpp"

namespace dapac {
namespace {

constexpr std::uint64_t record_buffer_bytes = std::uint64_t{32} << 10;

struct RecordHead {
  boost::endian::little_uint64_t length;
  boost::endian::little_uint64_t checksum;
};

[[noreturn]] void cannot_use(const std::filesystem::path& path, int error = errno) {
  throw std::system_error(error, std::generic_category(), "cannot use " + path.string());
}

}  // namespace

RecordReader::RecordReader(std::filesystem::path path)
    : path_(std::move(path)), file_(std::fopen(path_.c_str(), "rbe"), std::fclose) {
  if (!file_) cannot_use(path_);
  size_ = std::filesystem::file_size(path_);
}

std::string_view RecordReader::bytes_in(FileRange wanted) {
  if (wanted.offset < buffer_offset_ || wanted.end() > buffer_offset_ + buffer_.size()) {
    buffer_offset_ = wanted.offset;
    buffer_.resize(std::max(wanted.bytes, record_buffer_bytes));
    const auto got = pread(fileno(file_.get()), buffer_.data(), buffer_.size(),
                           static_cast<off_t>(wanted.offset));
    if (got < 0) cannot_use(path_);
    buffer_.resize(static_cast<std::size_t>(got));
  }
  return std::string_view(buffer_).substr(wanted.offset - buffer_offset_, wanted.bytes);
}

std::uint64_t RecordReader::checksum_of(FileRange range) {
  if (range.bytes <= record_buffer_bytes) {
    const auto bytes = bytes_in(range);
    return XXH3_64bits(bytes.data(), bytes.size());
  }
  // In pieces, since a damaged length may claim most of the file.
  const std::unique_ptr<XXH3_state_t, XXH_errorcode (*)(XXH3_state_t*)> state(XXH3_createState(),
                                                                              XXH3_freeState);
  XXH3_64bits_reset(state.get());
  for (auto at = range.offset; at < range.end(); at += record_buffer_bytes) {
    const auto piece = bytes_in({at, std::min(record_buffer_bytes, range.end() - at)});
    XXH3_64bits_update(state.get(), piece.data(), piece.size());
  }
  return XXH3_64bits_digest(state.get());
}

std::optional<std::string_view> RecordReader::record_at(std::uint64_t offset) {
  RecordHead head{};
  const auto start = bytes_in({offset, sizeof head});
  if (start.size() < sizeof head || offset + sizeof head > size_) return std::nullopt;
  std::memcpy(&head, start.data(), sizeof head);
  const FileRange content{offset + sizeof head, head.length};
  if (content.bytes > size_ - content.offset || checksum_of(content) != head.checksum) {
    return std::nullopt;
  }
  return bytes_in(content);
}

std::vector<FileRange> RecordReader::read(std::uint64_t offset, const Taker& take,
                                          std::uint64_t end) {
  std::vector<FileRange> damage;
  while (offset < std::min(end, size_)) {
    const auto record = record_at(offset);
    const FileRange place{offset, record ? sizeof(RecordHead) + record->size() : 1};
    offset = place.end();
    if (record && take(place, *record)) continue;
    if (damage.empty() || damage.back().end() < place.offset) damage.push_back({place.offset, 0});
    damage.back().bytes += place.bytes;
  }
  return damage;
}

RecordWriter::RecordWriter(std::filesystem::path path)
    : path_(std::move(path)), file_(std::fopen(path_.c_str(), "a+be"), std::fclose) {
  if (!file_) cannot_use(path_);
  if (!std::filesystem::is_regular_file(path_)) refuse("is not a plain file");
  if (flock(fileno(file_.get()), LOCK_EX | LOCK_NB) != 0) {
    if (errno == EWOULDBLOCK) refuse("is in use by another dapac");
    lock_error_ = {errno, std::generic_category()};
  }
  if (const auto error = sync_name(std::filesystem::canonical(path_))) {
    cannot_use(path_, error.value());
  }
  syncer_ = std::jthread([this](const std::stop_token& stop) { sync_every_second(stop); });
}

void RecordWriter::sync_every_second(const std::stop_token& stop) {
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any sleeper;
  for (bool is_last = false; !is_last && sync_errno_ == 0;) {
    is_last = sleeper.wait_for(lock, stop, std::chrono::seconds(1),
                               [&] { return stop.stop_requested(); });
    if (unsynced_.exchange(false)) sync_errno_ = sync_file(fileno(file_.get())).value();
  }
}

void RecordWriter::finish() {
  syncer_ = {};
  if (sync_errno_ != 0) cannot_use(path_, sync_errno_);
}

void RecordWriter::refuse(std::string_view cause) const {
  throw InputError(printable(fmt::format("dapac: --resume: {} {}", path_.string(), cause)));
}

void RecordWriter::truncate(std::uint64_t size) {
  if (ftruncate(fileno(file_.get()), static_cast<off_t>(size)) != 0) cannot_use(path_);
}

void RecordWriter::append_bytes(std::string_view bytes) {
  if (sync_errno_ != 0) cannot_use(path_, sync_errno_);
  while (!bytes.empty()) {
    const auto written = write(fileno(file_.get()), bytes.data(), bytes.size());
    if (written < 0) cannot_use(path_);
    bytes.remove_prefix(static_cast<std::size_t>(written));
  }
  unsynced_ = true;
}

void RecordWriter::append(std::string_view record) {
  const RecordHead head{record.size(), XXH3_64bits(record.data(), record.size())};
  append_bytes(std::string(reinterpret_cast<const char*>(&head), sizeof head).append(record));
}

}  // namespace dapac
