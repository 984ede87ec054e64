# Highway's targets are bits, and a lower bit is a better target. Naming those that stay keeps the
# others out in every version of Highway.
kept_targets = ['HWY_SCALAR']
foreach name, bit : {'avx512': 'HWY_AVX3', 'avx2': 'HWY_AVX2', 'neon': 'HWY_NEON'}
  if name in get_option('targets')
    kept_targets += bit
  endif
endforeach

kernels = static_library(
  'advecta-kernels',
  'engines/compensated.cpp',
  'engines/double_word.cpp',
  'engines/plain_double.cpp',
  'engines/plain_float.cpp',
  'targets.cpp',
  cpp_args: [
    '-DHWY_DISABLED_TARGETS=(~(@0@))'.format('|'.join(kept_targets)),
    '-DHWY_COMPILE_ALL_ATTAINABLE',  # also below a baseline that -march has raised
    '-DHWY_BROKEN_EMU128=1',  # the portable target has one lane with every compiler
    '-fno-math-errno',
    '-fno-trapping-math',
  ],
  dependencies: highway,
  include_directories: root_include,
  gnu_symbol_visibility: 'inlineshidden',
  override_options: ['optimization=2'],
  pic: true,
)
