cli11 = dependency('CLI11', required: get_option('cli'), include_type: 'system')
if not cli11.found()
  subdir_done()
endif

# Flags and reports are large templates that gain nothing from the optimiser.
cli_front = static_library(
  'advecta-cli-front',
  'main.cpp',
  'reports.cpp',
  dependencies: [advecta_dep, cli11, json, fftw_baseline],
  include_directories: root_include,
  override_options: ['optimization=0'],
)

command = executable(
  'advecta',
  'comparison.cpp',
  dependencies: [advecta_dep, fftw_baseline, dependency('threads')],
  include_directories: root_include,
  link_whole: cli_front,
  install: true,
  install_rpath: get_option('prefix') / get_option('libdir'),
)
