#!/usr/bin/env bash
# Uses the source folder, the argument, as a static subproject of a debug build in C.
set -euo pipefail
parent=$(mktemp -d)
trap 'rm -rf "$parent"' EXIT
cd "$parent"
mkdir subprojects
ln -s "$1" subprojects/advecta
cp "$1/tests/consumers/main.c" .
cat > meson.build << END
project('parent', 'c')
advecta = dependency('advecta', fallback: 'advecta', default_options: ['default_library=static'])
executable('program', 'main.c', dependencies: advecta)
END
meson setup build --wrap-mode=forcefallback -Ddebug=false -Doptimization=0 \
  -Dadvecta:targets=portable -Dadvecta:fortran=disabled -Dadvecta:mpi=disabled
ninja -C build program
build/program

kernel_commands=$(grep '"command".*/kernels/engines/' build/compile_commands.json)
grep -q -- ' -O2 .*-ffp-contract=off' <<< "$kernel_commands"
