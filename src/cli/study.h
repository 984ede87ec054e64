// `advecta study`, once its flags have been read.
#pragma once

#include <string>

namespace advecta::cli {

struct StudySetup {
  std::string name;  // or "all"
  std::string folder = "study";
  bool is_quick = false;
};

// Throws if a claim fails, after everything has been written.
void run_studies(const StudySetup& setup);

}  // namespace advecta::cli
