project(
  'advecta', 'c', 'cpp',
  version: '0.1.0',
  meson_version: '>= 1.0.0',
  default_options: ['buildtype=release', 'cpp_std=c++20', 'c_std=c99', 'warning_level=2'],
)

cpp = meson.get_compiler('cpp')

# A product that the compiler fuses into a sum on its own breaks the error-free transformations.
add_project_arguments('-ffp-contract=off', language: ['c', 'cpp'])

# Also under a parent project's debug build. With a sanitizer's checks, -O2 takes minutes longer.
optimised = get_option('b_sanitize') == 'none' ? 'optimization=2' : 'optimization=1'

root_include = include_directories('.')
public_include = include_directories('include')

highway = dependency('libhwy', version: '>= 1.0.3', include_type: 'system')
tbb = dependency('tbb', version: '>= 2021.5', include_type: 'system')
json = dependency('nlohmann_json', include_type: 'system')
fftw = dependency('fftw3', version: '>= 3.3.9', required: get_option('fftw'), include_type: 'system')

fftw_backend = []
fftw_baseline = []
if fftw.found()
  both_precisions = declare_dependency(
    dependencies: [fftw, dependency('fftw3f')],
    compile_args: '-DADVECTA_HAVE_FFTW',
  )
  # The planner's lock is in the threads libraries, which have no pkg-config files.
  fftw_backend = [both_precisions]
  foreach name : ['fftw3_threads', 'fftw3f_threads']
    fftw_backend += cpp.find_library(name, dirs: fftw.get_variable(pkgconfig: 'libdir'))
  endforeach
  fftw_baseline = [both_precisions, dependency('fftw3l')]
endif

subdir('kernels')
subdir('tuner')
subdir('src')

# A wheel holds the extension, with the core linked into it, and nothing else.
if get_option('python')
  subdir('src/python')
  subdir_done()
endif

exports = meson.current_source_dir() / 'src' / 'exports.map'
export_args = cpp.get_supported_link_arguments('-Wl,--version-script=' + exports)
libadvecta = library(
  'advecta',
  objects: [core.extract_all_objects(recursive: false), kernels.extract_all_objects(recursive: false)],
  dependencies: [highway, tbb, fftw_backend],
  link_args: export_args,
  link_depends: exports,
  link_language: 'cpp',
  version: meson.project_version(),
  soversion: 0,
  install: true,
)
advecta_dep = declare_dependency(link_with: libadvecta, include_directories: public_include)
meson.override_dependency('advecta', advecta_dep)

install_subdir('include/advecta', install_dir: get_option('includedir'),
               exclude_files: ['advecta_mpi.h', 'advecta_mpi.hpp'])
# A static library leaves the C++ runtime to the program's link, which may be C's or Fortran's.
import('pkgconfig').generate(
  libadvecta,
  description: 'Advects the lines of N-dimensional arrays, fast and without drift',
  libraries: get_option('default_library') == 'static' ? ['-lstdc++', '-lm'] : [],
  libraries_private: ['-lstdc++', '-lm'],
)
subdir('src/cmake')
subdir('src/fortran')
subdir('src/mpi')

if not meson.is_subproject()
  subdir('bench/study')
  subdir('src/cli')
  subdir('bench')
  subdir('examples')
  subdir('tests')
endif
