project(
  'advecta', 'c', 'cpp',
  version: '0.1.0',
  meson_version: '>= 1.0.0',
  default_options: ['buildtype=release', 'cpp_std=c++20', 'c_std=c99', 'warning_level=2'],
)

cpp = meson.get_compiler('cpp')

# A product that the compiler fuses into a sum on its own breaks the error-free transformations.
add_project_arguments('-ffp-contract=off', language: ['c', 'cpp'])

root_include = include_directories('.')
public_include = include_directories('include')

highway = dependency('libhwy', version: '>= 1.0.3', include_type: 'system')
tbb = dependency('tbb', version: '>= 2021.5', include_type: 'system')
json = dependency('nlohmann_json', include_type: 'system')
fftw = dependency('fftw3', required: get_option('fftw'), include_type: 'system')

fftw_baseline = []
if fftw.found()
  fftw_baseline = declare_dependency(
    dependencies: [fftw, dependency('fftw3f'), dependency('fftw3l')],
    compile_args: '-DADVECTA_HAVE_FFTW',
  )
endif

subdir('kernels')
subdir('tuner')
subdir('src')

install_subdir('include/advecta', install_dir: get_option('includedir'))
import('pkgconfig').generate(
  libadvecta,
  description: 'Advects the lines of N-dimensional arrays, fast and without drift',
)

if not meson.is_subproject()
  subdir('src/cli')
  subdir('bench')
  subdir('examples')
  subdir('tests')
endif
