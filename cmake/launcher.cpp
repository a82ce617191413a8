// An archive's bin/dapac. It is linked statically, and starts the real program with the loader and
// the libraries in the archive, so that it needs nothing of the machine but its kernel.
#include <sys/auxv.h>
#include <unistd.h>

#include <cstdio>
#include <filesystem>
#include <span>
#include <vector>

int main(int count, char** arguments) {
  constexpr int broke_down = 3;
  // Unlike /proc/self/exe, this is there in a chroot too.
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  const auto* started_as = reinterpret_cast<const char*>(getauxval(AT_EXECFN));
  std::error_code failure;
  const auto folder =
      std::filesystem::canonical(started_as, failure).parent_path().parent_path() / "lib/dapac";
  if (failure || count < 1) {
    std::fputs("dapac: cannot tell in which folder it is\n", stderr);
    return broke_down;
  }
  const std::span given(arguments, static_cast<std::size_t>(count));
  // The loader puts the program's folder for $ORIGIN. Spelled out, it might hold a separator.
  std::vector<std::string> words{folder / "ld.so", "--inhibit-cache", "--library-path", "$ORIGIN",
                                 "--argv0",        given[0],          folder / "dapac"};
  words.insert(words.end(), given.begin() + 1, given.end());
  std::vector<char*> pointers(words.size() + 1);
  for (std::size_t at = 0; at < words.size(); ++at) pointers[at] = words[at].data();
  execv(pointers[0], pointers.data());
  std::perror(("dapac: cannot start " + words[0]).c_str());
  return broke_down;
}
