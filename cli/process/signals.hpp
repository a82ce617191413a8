#pragma once

#include <atomic>
#include <string>

// Ctrl-C, `kill`, a closed terminal and a reader that has gone all end the program in one way.
namespace dapac {

/// Called once, before any file is opened. From then on a signal leaves no temporary file.
void prepare_process();

/// From now on a signal only sets the returned flag. A later one still ends the program at once.
const std::atomic<bool>& catch_interrupts();
/// Sets that flag.
void interrupt();
bool is_interrupted();

/// A file that is removed with this object, or when a signal ends the program.
class Temporary {
 public:
  explicit Temporary(std::string path);
  Temporary(const Temporary&) = delete;
  Temporary& operator=(const Temporary&) = delete;
  ~Temporary();

  [[nodiscard]] const std::string& path() const { return path_; }

 private:
  std::string path_;
};

}  // namespace dapac
