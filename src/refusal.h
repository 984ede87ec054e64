// Refusals travel as advecta::Error up to the C interface, which turns them into a status.
#pragma once

#include <advecta/error.hpp>
#include <advecta/options.hpp>
#include <string>

namespace advecta::core {

using detail::text_of;

template <class... Parts>
std::string concatenate(const Parts&... parts) {
  return (text_of(parts) + ...);
}

// A message names the argument, its value and what is allowed.
template <class... Parts>
[[noreturn]] void refuse(const Parts&... parts) {
  throw Error(ADVECTA_INVALID_ARGUMENT, concatenate(parts...));
}

// "a, b or c"
template <class Names>
std::string alternatives(const Names& names) {
  std::string text;
  for (size_t i = 0; i < names.size(); ++i) {
    text.append(i == 0 ? "" : i + 1 == names.size() ? " or " : ", ").append(names[i]);
  }
  return text;
}

}  // namespace advecta::core
