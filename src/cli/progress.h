#pragma once

#include <unistd.h>

#include <cstdio>
#include <string>

namespace advecta::cli {

// A bar on standard error, if that is a terminal. It erases itself at the end.
class Progress {
 public:
  Progress() = default;
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() {
    if (visible_) std::fputs("\r\033[K", stderr);
  }

  void show(double done, const std::string& label) const {
    if (!visible_) return;
    constexpr int kWidth = 30;
    const std::string bar(static_cast<size_t>(done * kWidth), '#');
    std::fprintf(stderr, "\r\033[K[%-*s] %3.0f%%  %.38s", kWidth, bar.c_str(), 100 * done,
                 label.c_str());
  }

 private:
  bool visible_ = isatty(STDERR_FILENO) != 0;
};

}  // namespace advecta::cli
