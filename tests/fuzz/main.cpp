// libFuzzer's entry. ADVECTA_FUZZ names the parser: npy, text or options.
#include <cstdint>
#include <cstdlib>

#include "tests/fuzz/parsers.h"

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  static const char* const name = std::getenv("ADVECTA_FUZZ");
  static const std::string_view parser = name != nullptr ? name : "text";
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  if (parser == "npy") advecta::test::check_npy_parser(bytes);
  if (parser == "text") advecta::test::check_text_parser(bytes);
  if (parser == "options") advecta::test::check_option_parser(bytes);
  return 0;
}
