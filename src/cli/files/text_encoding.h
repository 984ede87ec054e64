#pragma once

#include <string>

namespace advecta::cli {

// The same text with no byte-order mark, and with \n after every line. UTF-16 and UTF-32 become
// UTF-8; other bytes stay as they are. Throws BadFile if it is not text.
std::string plain_text(std::string bytes);

}  // namespace advecta::cli
