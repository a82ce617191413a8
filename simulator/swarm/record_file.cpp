#include "simulator/swarm/record_file.hpp"

#include <condition_variable>
#include <cstring>
#include <optional>

#include <fmt/core.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <unistd.h>
#include <xxhash.h>
#include <boost/endian.hpp>

#include "base/input_error.hpp"
#include "base/text/printable.hpp"

namespace dapac {
namespace {

struct RecordHead {
  boost::endian::little_uint64_t length;
  boost::endian::little_uint64_t checksum;
};

std::optional<std::string_view> record_at(std::string_view rest) {
  RecordHead head{};
  if (rest.size() < sizeof head) return std::nullopt;
  std::memcpy(&head, rest.data(), sizeof head);
  const auto record = rest.substr(sizeof head, head.length);
  if (record.size() != head.length || XXH3_64bits(record.data(), record.size()) != head.checksum) {
    return std::nullopt;
  }
  return record;
}

}  // namespace

RecordFile::RecordFile(std::filesystem::path path)
    : path_(std::move(path)), file_(std::fopen(path_.c_str(), "a+be"), std::fclose) {
  if (!file_) fail();
  if (!std::filesystem::is_regular_file(path_)) refuse("is not a plain file");
  if (flock(fileno(file_.get()), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    refuse("is in use by another dapac");
  }
  if (const auto size = std::filesystem::file_size(path_); size > 0) {
    const auto* start = mmap(nullptr, size, PROT_READ, MAP_PRIVATE, fileno(file_.get()), 0);
    if (start == MAP_FAILED) fail();
    content_ = {static_cast<const char*>(start), size};
  }
  syncer_ = std::jthread([this](const std::stop_token& stop) {
    std::mutex mutex;
    std::unique_lock lock(mutex);
    while (!std::condition_variable_any().wait_for(lock, stop, std::chrono::seconds(1),
                                                   [&] { return stop.stop_requested(); })) {
      if (unsynced_.exchange(false)) fdatasync(fileno(file_.get()));
    }
    if (unsynced_) fdatasync(fileno(file_.get()));
  });
}

RecordFile::~RecordFile() {
  if (!content_.empty()) munmap(const_cast<char*>(content_.data()), content_.size());
}

void RecordFile::refuse(std::string_view cause) const {
  throw InputError(printable(fmt::format("dapac: --resume: {} {}", path_.string(), cause)));
}

void RecordFile::fail() const {
  throw std::system_error(errno, std::generic_category(), "cannot use " + path_.string());
}

RecordFile::Damage RecordFile::read(std::size_t offset,
                                    const std::function<bool(std::string_view)>& take) const {
  Damage damage;
  for (auto& in_damage = damage.reaches_the_end; offset < content_.size();) {
    const auto record = record_at(content_.substr(offset));
    const auto length = record ? sizeof(RecordHead) + record->size() : 1;
    const bool was_in_damage = std::exchange(in_damage, !record || !take(*record));
    if (in_damage && !was_in_damage) damage.offsets.push_back(offset);
    if (in_damage) damage.bytes += length;
    offset += length;
  }
  return damage;
}

void RecordFile::drop_damaged_end(const Damage& damage) {
  if (damage.reaches_the_end &&
      ftruncate(fileno(file_.get()), static_cast<off_t>(damage.offsets.back())) != 0) {
    fail();
  }
}

void RecordFile::append_bytes(std::string_view bytes) {
  while (!bytes.empty()) {
    const auto written = write(fileno(file_.get()), bytes.data(), bytes.size());
    if (written < 0) fail();
    bytes.remove_prefix(static_cast<std::size_t>(written));
  }
  unsynced_ = true;
}

void RecordFile::append(std::string_view record) {
  const RecordHead head{record.size(), XXH3_64bits(record.data(), record.size())};
  append_bytes(std::string(reinterpret_cast<const char*>(&head), sizeof head).append(record));
}

}  // namespace dapac
