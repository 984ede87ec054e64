// NumPy's .npy files, versions 1 to 3.
#pragma once

#include <string>
#include <string_view>

#include "src/cli/files/array.h"

namespace advecta::cli {

bool is_npy(std::string_view bytes);

// Takes either byte order and memory order. Integers and booleans become float64, and float16
// becomes float32. Throws BadFile, before allocating, unless the bytes are exactly one array.
Array read_npy(std::string_view bytes);

// Of version 1, for the array's values as they lie in memory.
std::string npy_header(const Array& array);

}  // namespace advecta::cli
