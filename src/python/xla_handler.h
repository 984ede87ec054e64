// What XLA calls for advecta.jax. It runs on XLA's threads, and never touches Python.
#pragma once

#include "src/python/xla_abi.h"

namespace advecta::python {

// The operands are the array, its shifts, and its fills before and after each line, which are empty
// where the plan's serve. All are row-major, and float32 or float64. Shifts and fills have the
// array's rank. Their axes before the lines' are the array's or all 1, and so are those after it.
// With boundary=ghost, the result has the array's memory. The attributes are the text `options`,
// and `axis`, `form` and `order` as 64-bit integers.
//
// A derivative may have weights like the array before these operands. The result then has only each
// line's weighted sum.
//
// Nothing in a call belongs to one process, so a
// compiled program may be stored; a change to this format needs a new name for the targets in
// advecta/jax.py.
xla::Error* handle_xla_call(xla::CallFrame* frame) noexcept;

}  // namespace advecta::python
