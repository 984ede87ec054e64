// Columns of numbers in text, as people and their programs save them. docs/command.md has the
// rules.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "src/cli/files/array.h"

namespace advecta::cli {

// What is not given is found out.
struct TextDialect {
  std::optional<char> delimiter{};     // ' ' is any white space
  std::optional<int64_t> skip_rows{};  // the lines before the data
};

// Its functions throw BadFile, with the line and the column where there is one.
class TextTable {
 public:
  TextTable(std::string bytes, const TextDialect& dialect);
  TextTable(const TextTable&) = delete;  // it holds views of its own text
  TextTable& operator=(const TextTable&) = delete;

  // The columns, from 0 and ascending, that a list of names, numbers from 1 and ranges such as 2-4
  // picks. An empty list picks all that hold anything.
  [[nodiscard]] std::vector<size_t> columns(const std::vector<std::string>& picks) const;

  // With the shape (rows, columns).
  Array numbers(const std::vector<size_t>& columns);

  // Writes the text again, piece by piece, with other numbers in the columns that were read.
  void write(const std::vector<size_t>& columns, const std::vector<double>& values,
             const std::function<void(std::string_view)>& sink) const;

 private:
  [[nodiscard]] int64_t line_of(std::string_view part) const;
  [[nodiscard]] BadFile error_at(std::string_view row, size_t column,
                                 const std::string& what) const;
  void find_header();
  void check_rows();
  void note_decimal_mark(std::string_view row, size_t column, std::string_view field);

  std::string text_;
  std::vector<std::string_view> rows_;  // of data, without comments
  std::vector<std::string_view> names_;
  char delimiter_ = ' ';
  bool delimiter_is_known_;
  std::vector<bool> is_used_;  // by column
  std::string_view first_fraction_;
};

}  // namespace advecta::cli
