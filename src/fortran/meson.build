has_fortran = add_languages('fortran', required: get_option('fortran'), native: false)
if not has_fortran
  subdir_done()
endif

# Installed too, since a compiled module serves only the compiler that made it.
fortran_source = custom_target(
  input: ['expand.py', 'advecta.f90.in'],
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

advecta_fortran_dep = declare_dependency(link_with: libadvecta_fortran, dependencies: advecta_dep)
meson.override_dependency('advecta-fortran', advecta_fortran_dep)
