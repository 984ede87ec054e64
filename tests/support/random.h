#pragma once

#include <cstdint>
#include <cstdlib>
#include <initializer_list>
#include <random>
#include <vector>

namespace advecta::test {

// The same numbers on every platform, which the standard's distributions do not promise.
class Random {
 public:
  // ADVECTA_TEST_SEED picks other samples.
  Random() : Random(environment_seed()) {}
  explicit Random(uint64_t seed) : engine_(seed) {}

  double uniform(double low, double high) {
    return low + (high - low) * (static_cast<double>(engine_() >> 11) * 0x1p-53);
  }
  int64_t integer(int64_t low, int64_t high) {
    return low + static_cast<int64_t>(engine_() % (high - low + 1));
  }
  bool coin() { return integer(0, 1) == 1; }

  template <class T>
  T pick(std::initializer_list<T> choices) {
    return choices.begin()[integer(0, std::ssize(choices) - 1)];
  }

  template <class T = double>
  std::vector<T> values(int64_t count, double size = 1) {
    std::vector<T> drawn(count);
    for (T& value : drawn) value = static_cast<T>(uniform(-size, size));
    return drawn;
  }

 private:
  static uint64_t environment_seed() {
    const char* text = std::getenv("ADVECTA_TEST_SEED");  // NOLINT(concurrency-mt-unsafe)
    return text != nullptr ? std::strtoull(text, nullptr, 10) : 1;
  }

  std::mt19937_64 engine_;
};

}  // namespace advecta::test
