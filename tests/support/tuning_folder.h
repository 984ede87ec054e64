#pragma once

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <string>
#include <vector>

namespace advecta::test {

// While it lives, tuning records go to an empty folder of its own.
class TuningFolder {
 public:
  TuningFolder() {
    std::string pattern = std::filesystem::temp_directory_path() / "advecta-test-XXXXXX";
    path_ = mkdtemp(pattern.data());
    if (const char* before = std::getenv(kVariable)) before_ = before;
    use(path_);
  }
  ~TuningFolder() {
    use(before_);
    std::filesystem::remove_all(path_);
  }
  TuningFolder(const TuningFolder&) = delete;
  TuningFolder& operator=(const TuningFolder&) = delete;

  static void use(const std::filesystem::path& path) { setenv(kVariable, path.c_str(), 1); }

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] std::vector<std::filesystem::path> files() const {
    return {std::filesystem::directory_iterator(path_), {}};
  }

 private:
  static constexpr const char* kVariable = "ADVECTA_TUNING_DIR";
  std::filesystem::path path_;
  std::string before_;
};

inline std::string read_file(const std::filesystem::path& path) {
  std::ifstream file(path);
  return {std::istreambuf_iterator<char>(file), {}};
}

}  // namespace advecta::test
