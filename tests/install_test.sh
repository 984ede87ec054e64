#!/usr/bin/env bash
# Installs a build into a temporary folder, and uses that copy as an outside project would.
# Arguments: the build folder, the source folder, the C++ compiler.
set -euo pipefail
build=$1
source=$2
shift 2
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT

meson install -C "$build" --no-rebuild --quiet --destdir "$stage"
pc_file=$(find "$stage" -name advecta.pc)
library=$(find "$stage" -name libadvecta.so.0)
export PKG_CONFIG_PATH=${pc_file%/*} LD_LIBRARY_PATH=${library%/*}
prefix=$stage$(pkg-config --variable=prefix advecta)

if nm -D --defined-only "$library" | grep -v ' advecta_'; then
  echo "the library exports more than advecta_*" >&2
  exit 1
fi
if grep -rE '#include *[<"](hwy|tbb|oneapi|fftw|nlohmann)' "$prefix/include"; then
  echo "a public header reaches a dependency's" >&2
  exit 1
fi

cd "$stage"
cp "$source/examples/phase_space.cpp" example.cpp
# The README's listing is the body of a program.
{
  printf '#include <advecta/advecta.hpp>\nint main() {\n'
  awk '/^```/ { inside = /^```cpp/; next } inside && !/^#include/' "$source/README.md"
  echo '}'
} > readme.cpp
grep -q 'advecta::Plan' readme.cpp
read -ra flags < <(pkg-config --define-variable=prefix="$prefix" --cflags --libs advecta)
for program in example readme; do
  "$@" -std=c++20 -Wall -Wextra -Wpedantic -Werror $program.cpp "${flags[@]}" -o $program
  ./$program
done
if [ -e "$prefix/bin/advecta" ]; then "$prefix/bin/advecta" info; fi
