#include "tuner/machine.h"

#include <array>
#include <cstring>
#include <fstream>

#if defined(__x86_64__)
#include <cpuid.h>
#endif

namespace advecta::tuner {
namespace {

#if defined(__x86_64__)
std::string identify() {
  const auto leaf = [](unsigned index) {
    std::array<unsigned, 4> words{};
    __get_cpuid(index, words.data(), &words[1], &words[2], &words[3]);
    return words;
  };
  std::array<char, 49> name{};
  for (unsigned i = 0; i < 3; ++i) std::memcpy(&name[16 * i], leaf(0x80000002 + i).data(), 16);
  const unsigned signature = leaf(1)[0];
  const unsigned family = (signature >> 8 & 0xf) + (signature >> 20 & 0xff);
  const unsigned model = (signature >> 4 & 0xf) + (signature >> 12 & 0xf0);
  return std::string(name.data()) + " (family " + std::to_string(family) + ", model " +
         std::to_string(model) + ")";
}
#else
std::string identify() {
  std::string midr;
  std::ifstream("/sys/devices/system/cpu/cpu0/regs/identification/midr_el1") >> midr;
  return midr.empty() ? "unknown" : "Arm (MIDR " + midr + ")";
}
#endif

std::string tidied(const std::string& text) {
  std::string tidy;
  for (const char c : text) {
    const bool is_visible = c > ' ' && c <= '~';
    if (is_visible || (!tidy.empty() && tidy.back() != ' ')) tidy += is_visible ? c : ' ';
  }
  return tidy;
}

}  // namespace

const std::string& cpu_model() {
  static const std::string model = tidied(identify());
  return model;
}

}  // namespace advecta::tuner
