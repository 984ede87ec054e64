#pragma once

#include <advecta/advecta.h>

#include <stdexcept>
#include <string>

namespace advecta {

class Error : public std::runtime_error {
 public:
  Error(advecta_status status, const std::string& message)
      : std::runtime_error(message), status_(status) {}

  [[nodiscard]] advecta_status status() const noexcept { return status_; }

 private:
  advecta_status status_;
};

namespace detail {

inline void check(advecta_status status) {
  if (status != ADVECTA_OK) throw Error(status, advecta_last_error());
}

}  // namespace detail
}  // namespace advecta
