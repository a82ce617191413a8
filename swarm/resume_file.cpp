#include "swarm/resume_file.hpp"

#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>
#include <xxhash.h>

#include <boost/endian/arithmetic.hpp>

#include "base/input_error.hpp"
#include "base/text/printable.hpp"
#include "base/version.hpp"
#include "swarm/packing.hpp"

namespace dapac {
namespace {

struct RecordHead {
  boost::endian::little_uint64_t length;
  boost::endian::little_uint64_t checksum;
};

}  // namespace

std::string digest_of(std::string_view bytes) {
  const auto hash = XXH3_128bits(bytes.data(), bytes.size());
  return fmt::format("{:016x}{:016x}", hash.high64, hash.low64);
}

ResumeFile::ResumeFile(std::filesystem::path path, std::string_view job_digest)
    : path_(std::move(path)), file_(std::fopen(path_.c_str(), "a+be"), std::fclose) {
  const auto refuse = [&](std::string_view cause) {
    throw InputError(printable(fmt::format("dapac: --resume: {} {}", path_.string(), cause)));
  };
  if (!file_) fail();
  if (!std::filesystem::is_regular_file(path_)) refuse("is not a plain file");
  if (flock(fileno(file_.get()), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    refuse("is in use by another dapac");
  }
  const auto versioned = fmt::format("{}{},", resume_file_mark, version());
  const auto heading = fmt::format("{} job {}\n", versioned, job_digest);
  std::string found(heading.size(), '\0');
  std::rewind(file_.get());
  found.resize(std::fread(found.data(), 1, found.size(), file_.get()));
  if (std::ferror(file_.get()) != 0) fail();
  if (heading.starts_with(found)) {
    if (found != heading) append(std::string_view(heading).substr(found.size()));
    if (std::fseek(file_.get(), std::ssize(heading), SEEK_SET) != 0) fail();
    return;
  }
  if (!found.starts_with(resume_file_mark)) {
    refuse("is not a file that --resume wrote; name a new one");
  }
  if (!found.starts_with(versioned)) refuse("is from another version of dapac; name a new file");
  refuse("is from other scenarios, files, seeds or settings; name a new file");
}

void ResumeFile::fail() const {
  throw std::system_error(errno, std::generic_category(), "cannot use " + path_.string());
}

void ResumeFile::append(std::string_view bytes) {
  while (!bytes.empty()) {
    const auto written = write(fileno(file_.get()), bytes.data(), bytes.size());
    if (written < 0) fail();
    bytes.remove_prefix(static_cast<std::size_t>(written));
  }
}

std::optional<FinishedRun> ResumeFile::read_run() {
  constexpr std::size_t block = std::size_t{1} << 20;
  RecordHead head{};
  if (std::fread(&head, sizeof head, 1, file_.get()) != 1) return std::nullopt;
  // A damaged length must not decide how much is allocated.
  std::string bytes;
  while (bytes.size() < head.length) {
    const auto more = std::min<std::size_t>(head.length - bytes.size(), block);
    bytes.resize(bytes.size() + more);
    if (std::fread(&bytes[bytes.size() - more], more, 1, file_.get()) != 1) return std::nullopt;
  }
  if (XXH3_64bits(bytes.data(), bytes.size()) != head.checksum) return std::nullopt;
  return unpack<FinishedRun>(bytes);
}

std::uint64_t ResumeFile::resume(RunQueue& queue, std::uint64_t run_count) {
  std::uint64_t held = 0;
  auto whole_bytes = std::ftell(file_.get());
  for (auto run = read_run(); run && raw(run->number) < run_count; run = read_run()) {
    queue.hand_in(std::move(*run));
    whole_bytes = std::ftell(file_.get());
    ++held;
  }
  if (std::ferror(file_.get()) != 0 || ftruncate(fileno(file_.get()), whole_bytes) != 0) fail();
  queue.record_with([this](const FinishedRun& run) {
    const auto bytes = pack(run);
    const RecordHead head{bytes.size(), XXH3_64bits(bytes.data(), bytes.size())};
    append(std::string(reinterpret_cast<const char*>(&head), sizeof head) + bytes);
  });
  return held;
}

}  // namespace dapac
