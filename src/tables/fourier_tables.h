#pragma once

#include "kernels/scheme.h"
#include "src/tables/table_store.h"

namespace advecta::core {

// The tables for lines of n points, for the kernels that work across lines or along one.
kernels::Fourier build_fourier_across(int64_t n, int largest_radix, TableStore& store);
kernels::Fourier build_fourier_along(int64_t n, int largest_radix, TableStore& store);

}  // namespace advecta::core
