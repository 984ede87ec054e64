// The fields of one line of text, and the numbers in them.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace advecta::cli {

// The line without its comment, or empty if it holds only white space and delimiters.
std::string_view content_of(std::string_view line);

// Views into `content`, without their quotes and padding, and without empty ones at the end.
// The delimiter ' ' stands for any run of white space.
void split_fields(std::string_view content, char delimiter, std::vector<std::string_view>& fields);

// Rounds correctly. Takes a decimal point or comma, Fortran's 1.0D+00 and 1.0-100, nan and inf.
std::optional<double> read_number(std::string_view field);

// Whether a field was meant as a value, however badly: 1.5x, N/A or Fortran's *****.
bool resembles_value(std::string_view field);

// The shortest text that reads back as the same double.
void append_number(double value, char decimal_mark, std::string& text);

}  // namespace advecta::cli
