has_fortran = add_languages('fortran', required: get_option('fortran'), native: false)
if not has_fortran
  subdir_done()
endif

module_sources = ['expand.py', 'advecta.f90.in']

# Installed too, since a compiled module serves only the compiler that made it.
fortran_source = custom_target(
  input: module_sources,
  output: 'advecta.f90',
  command: [find_program('python3'), '@INPUT@', '@OUTPUT@'],
  install: true,
  install_dir: get_option('includedir') / 'advecta',
)

libadvecta_fortran = static_library(
  'advecta-fortran',
  fortran_source,
  override_options: ['fortran_std=f2008', 'optimization=2'],
  pic: true,
  install: true,
)

fortran_module = custom_target(
  output: 'advecta.mod',
  command: ['cp', libadvecta_fortran.full_path() + '.p' / 'advecta.mod', '@OUTPUT@'],
  depends: libadvecta_fortran,
  install: true,
  install_dir: get_option('includedir') / 'advecta',
)

# gfortran does not look for modules in /usr/include, and pkg-config would leave that folder out.
import('pkgconfig').generate(
  name: 'advecta-fortran',
  description: 'Advecta for Fortran',
  libraries: ['-L${libdir}', '-ladvecta-fortran'],
  requires: 'advecta',
  subdirs: 'advecta',
)

# Meson compiles a program after a library's module, but not again when that changes, and the stale
# object then has the old types. So the module's sources are hashed into the program's command.
fs = import('fs')
module_hashes = []
foreach source : module_sources
  fs.read(source)  # makes Meson configure again when the file changes, which fs.hash does not
  module_hashes += fs.hash(source, 'sha256').substring(0, 16)
endforeach

advecta_fortran_dep = declare_dependency(
  link_with: libadvecta_fortran,
  compile_args: '-DADVECTA_MODULE_HASH=' + ''.join(module_hashes),
  dependencies: advecta_dep,
)
meson.override_dependency('advecta-fortran', advecta_fortran_dep)
