! Fortran passes its communicator: here one with the ranks in reverse.
program mpi_fortran_test
  use mpi_f08
  use advecta_mpi
  implicit none
  integer(c_int64_t), parameter :: extents(2) = [3, 5], strides(2) = [1, 3], each_line(2) = [1, 0]
  real(c_double), target :: f(3, 5)
  type(MPI_Comm) :: comm
  type(c_ptr) :: plan
  integer :: me, ranks, i, j

  call MPI_Init()
  call MPI_Comm_rank(MPI_COMM_WORLD, me)
  call MPI_Comm_split(MPI_COMM_WORLD, 0, -me, comm)
  call MPI_Comm_rank(comm, me)
  call MPI_Comm_size(comm, ranks)
  f = reshape([((5 * me + j, i = 1, 3), j = 0, 4)], shape(f))

  if (advecta_mpi_plan_create(plan, comm%MPI_VAL, ADVECTA_FLOAT64, 2, extents, strides, strides, 1, &
                              'degree=99' // c_null_char) == 0) error stop 1
  if (index(advecta_mpi_last_error(), 'degree=99') == 0) error stop 2
  if (advecta_mpi_plan_create(plan, comm%MPI_VAL, ADVECTA_FLOAT64, 2, extents, strides, strides, 1, &
                              'method=lagrange' // c_null_char) /= 0) error stop 3
  if (advecta_mpi_shift(plan, c_loc(f), c_loc(f), [1d0, 2d0, 3d0], each_line) /= 0) error stop 4
  if (any(nint(f) /= reshape([((modulo(5 * me + j - i, 5 * ranks), i = 1, 3), j = 0, 4)], shape(f)))) error stop 5
  call advecta_mpi_plan_destroy(plan)
  call MPI_Finalize()
end program
