#pragma once

#include <filesystem>
#include <string_view>

namespace advecta::cli {

// Writes beside its path, and takes that path's place only when finished, so a failure or an
// interrupt loses nothing. A symbolic link is followed, and a replaced file's permissions are kept.
// "-" is standard output; it, pipes and devices are written directly. One at a time.
class OutputFile {
 public:
  explicit OutputFile(const std::filesystem::path& path);
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  void write(std::string_view bytes);
  void finish();

 private:
  [[noreturn]] void fail() const;

  std::string name_;
  std::filesystem::path target_;
  std::string temporary_;  // empty if writing directly, or finished
  int descriptor_ = -1;
};

}  // namespace advecta::cli
