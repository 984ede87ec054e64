! Fortran passes its communicator: here one with the ranks in reverse. The kinds are spelt out, so
! that it also compiles with -fdefault-integer-8.
program mpi_fortran_test
  use mpi_f08
  use advecta_mpi
  implicit none
  integer(c_int64_t), parameter :: extents(2) = [3, 5], strides(2) = [1, 3], each_line(2) = [1, 0]
  real(c_double), parameter :: shifts(3) = [1, 2, 3]
  real(c_double), target :: f(3, 5)
  type(MPI_Comm) :: comm
  type(c_ptr) :: plan, late
  integer(c_int) :: me, ranks, i, j

  call MPI_Init()
  call MPI_Comm_rank(MPI_COMM_WORLD, me)
  call MPI_Comm_split(MPI_COMM_WORLD, 0_c_int, -me, comm)
  call MPI_Comm_rank(comm, me)
  call MPI_Comm_size(comm, ranks)
  f = reshape([((5 * me + j, i = 1, 3), j = 0, 4)], shape(f))

  if (create(plan, 'degree=99') == 0) error stop 1
  if (index(advecta_mpi_last_error(), 'degree=99') == 0) error stop 2
  if (create(plan, 'method=lagrange') /= 0) error stop 3
  if (advecta_mpi_shift(plan, c_loc(f), c_loc(f), shifts, each_line) /= 0) error stop 4
  if (any(nint(f) /= reshape([((modulo(5 * me + j - i, 5 * ranks), i = 1, 3), j = 0, 4)], shape(f)))) error stop 5
  call by_point_with_fills()
  call shapes_of_fills()

  call MPI_Finalize()
  if (create(late, '') == 0) error stop 6
  if (index(advecta_mpi_last_error(), 'MPI_Finalize') == 0) error stop 7
  if (advecta_mpi_shift(plan, c_loc(f), c_loc(f), shifts, each_line) == 0) error stop 8
  call advecta_mpi_plan_destroy(plan)

contains

  ! Point j of the whole line, from 0, takes the value at j - 1 if j is even, and keeps it if odd.
  subroutine by_point_with_fills()
    real(c_double), target :: inflow(3) = [-1, -2, -3]
    integer(c_int64_t), target :: inflow_strides(2) = each_line
    real(c_double) :: along(5), field(3, 5), expected(3, 5)
    integer(c_int64_t) :: shift_strides(2)
    type(advecta_extras) :: extras
    type(c_ptr) :: varying
    integer(c_int) :: status, form
    if (create(varying, 'shift_per=point boundary=constant') /= 0) error stop 10
    if (advecta_mpi_plan_shifts_per_line(varying) /= 5) error stop 11
    extras%size = c_sizeof(extras)
    extras%fill_before = c_loc(inflow)
    extras%fill_before_strides = c_loc(inflow_strides)
    along = [(mod(5 * me + j + 1, 2), j = 0, 4)]
    field = spread(along, 1, 3)
    do form = 1, 2
      f = reshape([((5 * me + j, i = 1, 3), j = 0, 4)], shape(f))
      expected = f - field
      if (me == 0) expected(:, 1) = inflow
      if (form == 1) then
        status = advecta_mpi_shift_strides(varying, extents, 1_c_int, shape(along, c_int64_t), shift_strides)
        if (status == 0) status = advecta_mpi_shift_with(varying, c_loc(f), c_loc(f), along, shift_strides, extras)
      else
        status = advecta_mpi_shift_strides(varying, extents, 1_c_int, shape(field, c_int64_t), shift_strides)
        if (status == 0) status = advecta_mpi_shift_with(varying, c_loc(f), c_loc(f), field, shift_strides, extras)
      end if
      if (status /= 0 .or. any(nint(f) /= nint(expected))) error stop 12
    end do

    status = advecta_mpi_shift_strides(varying, extents, 1_c_int, [merge(4_c_int64_t, 5_c_int64_t, me == 0)], shift_strides)
    if (status == 0) status = advecta_mpi_shift(varying, c_loc(f), c_loc(f), along, shift_strides)
    if (status == 0 .or. index(advecta_mpi_last_error(), 'rank 0: shifts has the shape (4)') == 0) error stop 13
    call advecta_mpi_plan_destroy(varying)
  end subroutine

  ! The middle axis is split, and each line moves by one point, so rank 0 begins with the fills.
  subroutine shapes_of_fills()
    integer(c_int64_t), parameter :: local(3) = [2, 5, 3], dense(3) = [1, 2, 10], same(3) = 0
    real(c_double), target :: g(2, 5, 3), inflow(2, 3) = reshape([1, 2, 3, 4, 5, 6], [2, 3])
    real(c_double) :: expected(2, 3, 4)
    integer(c_int64_t), target :: fill_strides(3)
    integer(c_int64_t), allocatable :: given(:)
    character(*), parameter :: wrong(4) = ['(2, 2)', '(3, 2)', '(2, 4)', '(2)   ']
    type(advecta_extras) :: extras
    type(c_ptr) :: open_ends
    integer(c_int) :: status, form
    if (advecta_mpi_plan_create(open_ends, comm%MPI_VAL, ADVECTA_FLOAT64, 3_c_int, local, dense, dense, &
                                1_c_int, 'boundary=constant' // c_null_char) /= 0) error stop 20
    extras%size = c_sizeof(extras)
    extras%fill_before = c_loc(inflow)
    extras%fill_before_strides = c_loc(fill_strides)
    expected = reshape([1, 2, 3, 4, 5, 6, 1, 2, 1, 2, 1, 2, 1, 1, 2, 2, 3, 3, 1, 1, 1, 1, 1, 1], shape(expected))

    ! Four shapes that fit, and then four that do not on rank 0.
    do form = 1, 8
      given = shape(inflow)
      if (form == 2) given = [2, 1]
      if (form == 3) given = [1, 3]
      if (form == 4) given = shape(inflow(1, 1))
      if (form == 5 .and. me == 0) given = [2, 2]
      if (form == 6 .and. me == 0) given = [3, 2]
      if (form == 7 .and. me == 0) given = [2, 4]
      if (form == 8 .and. me == 0) given = [2]
      g = -1
      status = advecta_mpi_fill_strides(open_ends, local, 1_c_int, given, fill_strides)
      if (status == 0) status = advecta_mpi_shift_with(open_ends, c_loc(g), c_loc(g), [1.0_c_double], same, extras)
      if (form <= 4) then
        if (status /= 0) error stop 21
        if (me == 0 .and. any(nint(g(:, 1, :)) /= nint(expected(:, :, form)))) error stop 22
      else
        if (status == 0 .or. any(nint(g) /= -1)) error stop 23
        if (index(advecta_mpi_last_error(), 'rank 0: a fill has the shape ' // trim(wrong(form - 4)) // &
                  '; the lines have the shape (2, 3)') == 0) error stop 24
      end if
    end do
    call advecta_mpi_plan_destroy(open_ends)
  end subroutine

  integer(c_int) function create(made, options)
    type(c_ptr), intent(out) :: made
    character(*), intent(in) :: options
    create = advecta_mpi_plan_create(made, comm%MPI_VAL, ADVECTA_FLOAT64, 2_c_int, extents, strides, &
                                     strides, 1_c_int, options // c_null_char)
  end function
end program
