test('example', executable('phase-space', 'phase_space.cpp', dependencies: advecta_dep))
vlasov = executable('vlasov', 'vlasov.cpp', dependencies: advecta_dep)

if has_fortran
  test('fortran-example', executable('rotation', 'rotation.f90', dependencies: advecta_fortran_dep,
                                     link_language: 'fortran'))
endif

if mpi.found()
  vlasov_mpi = executable('vlasov-mpi', 'vlasov_mpi.cpp', dependencies: advecta_mpi_dep)
endif
