# Compiled once, for the library and for the tests that reach behind its interface.
core = static_library(
  'advecta-core',
  'argument_checks.cpp',
  'barrier.cpp',
  'budget.cpp',
  'c_interface.cpp',
  'carry.cpp',
  'description.cpp',
  'driver.cpp',
  'fftw_backend.cpp',
  'geometry.cpp',
  'grid.cpp',
  'interpolant.cpp',
  'math/polynomials.cpp',
  'math/unit_roots.cpp',
  'option_text.cpp',
  'overlap.cpp',
  'plan.cpp',
  'private_interface.cpp',
  'settings.cpp',
  'strategy.cpp',
  'tables/fft_shape.cpp',
  'tables/fourier_tables.cpp',
  'tables/stencil_tables.cpp',
  'threads.cpp',
  'tuning/candidates.cpp',
  'tuning/problem_class.cpp',
  'tuning/report.cpp',
  'tuning/stand_in.cpp',
  'tuning/tuning.cpp',
  tuner_sources,
  cpp_args: '-DADVECTA_VERSION="@0@"'.format(meson.project_version()),
  dependencies: [json, tbb, fftw_backend],
  include_directories: [root_include, public_include],
  gnu_symbol_visibility: 'inlineshidden',
  pic: true,
)

exports = meson.current_source_dir() / 'exports.map'
libadvecta = library(
  'advecta',
  objects: [core.extract_all_objects(recursive: false), kernels.extract_all_objects(recursive: false)],
  dependencies: [highway, tbb, fftw_backend],
  link_args: cpp.get_supported_link_arguments('-Wl,--version-script=' + exports),
  link_depends: exports,
  link_language: 'cpp',
  version: meson.project_version(),
  soversion: 0,
  install: true,
)

advecta_dep = declare_dependency(link_with: libadvecta, include_directories: public_include)
meson.override_dependency('advecta', advecta_dep)
