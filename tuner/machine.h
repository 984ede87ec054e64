#pragma once

#include <string>

namespace advecta::tuner {

// The processor's name and model number, in printable ASCII. The name alone can be as vague as
// "AMD EPYC" in a virtual machine.
const std::string& cpu_model();

}  // namespace advecta::tuner
