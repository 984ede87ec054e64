# nanobind's PyPI package ships its sources, which are compiled into each extension.
nanobind_root = run_command(
  python, '-c', 'import nanobind; print(nanobind.__path__[0])', check: true,
).stdout().strip()

python.extension_module(
  '_core',
  'advice.cpp',
  'module.cpp',
  'strided_plan.cpp',
  'xla_handler.cpp',
  nanobind_root / 'src' / 'nb_combined.cpp',
  cpp_args: [
    '-isystem', nanobind_root / 'include',
    '-isystem', nanobind_root / 'ext' / 'robin_map' / 'include',
    '-fno-strict-aliasing',
  ],
  dependencies: [python_headers, dialect],
  include_directories: [root_include, public_include],
  link_args: cpp.get_supported_link_arguments('-Wl,--exclude-libs=ALL'),
  link_with: [core, kernels],
  install: true,
  subdir: 'advecta',
)

python.install_sources(
  'advecta/__init__.py',
  'advecta/_advice.py',
  'advecta/_arguments.py',
  'advecta/_complex.py',
  'advecta/_containers.py',
  'advecta/_core.pyi',
  'advecta/_fills.py',
  'advecta/_frameworks.py',
  'advecta/_grid.py',
  'advecta/_jax_primitives.py',
  'advecta/_labels.py',
  'advecta/_plan.py',
  'advecta/_splitting.py',
  'advecta/jax.py',
  'advecta/py.typed',
  'advecta/torch.py',
  'advecta/xarray.py',
  subdir: 'advecta',
)
