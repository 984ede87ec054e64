// What must hold for any bytes that the parsers are given. A breach throws std::logic_error, or any
// exception other than a refusal.
#pragma once

#include <string_view>

namespace advecta::test {

void check_npy_parser(std::string_view bytes);
void check_text_parser(std::string_view bytes);
void check_option_parser(std::string_view bytes);

}  // namespace advecta::test
