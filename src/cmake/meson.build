# Relative, so that an installed tree can be moved.
lib_to_include = run_command(
  find_program('python3'), '-c', 'import os, sys; print(os.path.relpath(*sys.argv[1:]))',
  get_option('prefix') / get_option('includedir'), get_option('prefix') / get_option('libdir'),
  check: true,
).stdout().strip()

foreach name : ['advecta-config.cmake', 'advecta-config-version.cmake']
  configure_file(
    input: name + '.in',
    output: name,
    configuration: {
      'VERSION': meson.project_version(),
      'LIB_TO_INCLUDE': lib_to_include,
      'STATIC_MODULES': 'libhwy tbb' + (fftw.found() ? ' fftw3 fftw3f' : ''),
      'STATIC_LIBRARIES': 'stdc++ m' + (fftw.found() ? ' fftw3_threads fftw3f_threads' : ''),
    },
    install_dir: get_option('libdir') / 'cmake' / 'advecta',
  )
endforeach
