// An array that was read from a file, and the error for a file that cannot be read.
#pragma once

#include <advecta/layout.hpp>
#include <advecta/options.hpp>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <variant>
#include <vector>

namespace advecta::cli {

struct Array {
  std::vector<int64_t> shape;
  bool is_column_major = false;
  bool is_complex = false;  // each element is two values
  std::variant<std::vector<double>, std::vector<float>> values;

  // Of the elements.
  [[nodiscard]] Layout layout() const {
    return is_column_major ? Layout::column_major(shape) : Layout::row_major(shape);
  }
};

// As Python writes a tuple.
inline std::string tuple_of(const std::vector<int64_t>& shape) {
  std::string text;
  for (const int64_t extent : shape)
    text.append(text.empty() ? "" : ", ").append(std::to_string(extent));
  return "(" + text + (shape.size() == 1 ? ",)" : ")");
}

class BadFile : public std::runtime_error {
 public:
  template <class... Parts>
  explicit BadFile(const Parts&... parts) : std::runtime_error((detail::text_of(parts) + ...)) {}
};

// A short quotation from a file that is safe to print.
inline std::string quoted(std::string_view text) {
  constexpr size_t kLongest = 40;
  std::string shown(text.substr(0, kLongest));
  for (char& c : shown) c = c >= ' ' && c <= '~' ? c : '?';
  return "'" + shown + (text.size() > kLongest ? "...'" : "'");
}

}  // namespace advecta::cli
