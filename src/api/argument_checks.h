// Checks the arrays of a call, before anything is written.
#pragma once

#include "src/api/overlap.h"
#include "src/plan/problem.h"
#include "src/run/arrays.h"

namespace advecta::core {

class ArgumentChecks {
 public:
  // The problem is not empty, and outlives this object.
  explicit ArgumentChecks(const Problem& problem);

  [[nodiscard]] Arrays for_shift(const void* in, void* out, const double* shifts,
                                 const int64_t* shift_strides,
                                 const advecta_extras* extras = nullptr) const;
  [[nodiscard]] Arrays for_shift_carry(void* data, void* carry, const double* shifts,
                                       const int64_t* shift_strides,
                                       const advecta_extras* extras = nullptr) const;
  // Nothing is written, so the arrays may overlap. The weights take the place of `out`.
  [[nodiscard]] Arrays for_weighing(const void* in, void* weights, const double* shifts,
                                    const int64_t* shift_strides,
                                    const advecta_extras* extras) const;
  void for_add_carry(const void* data, const void* carry, const void* addend) const;

 private:
  struct Named {
    const char* name;
    const void* address;
    const Footprint& footprint;
  };

  [[nodiscard]] Named array(const char* name, const void* address,
                            const Footprint& footprint) const;
  static void keep_apart(const Named& a, const Named& b);
  // For shifts or fills, of which each line has so many.
  void check_numbers(const char* name, const char* strides_name, const PerLine& numbers,
                     int64_t per_line, std::initializer_list<Named> written) const;
  void add_extras(const advecta_extras& extras, std::initializer_list<Named> written,
                  Arrays& arrays) const;
  // Checks the shifts and the extras, and adds what they tell.
  [[nodiscard]] Arrays completed(const void* in, void* out, void* carry, PerLine shifts,
                                 const advecta_extras* extras,
                                 std::initializer_list<Named> written) const;

  const Problem& problem_;
  bool strides_agree_;
  Footprint in_;
  Footprint out_;
};

}  // namespace advecta::core
