! advecta_mpi.h for Fortran 2008, call for call. Compile this file with your program.
!
! As in C, `axis` counts from 0 and strides count elements. Arrays are passed by c_loc, and options
! end in c_null_char. With the mpi_f08 module, the communicator is comm%MPI_VAL.
module advecta_mpi
  use, intrinsic :: iso_c_binding
  implicit none
  private :: refuse, shape_text

  integer(c_int), parameter :: ADVECTA_FLOAT64 = 0, ADVECTA_FLOAT32 = 1

  ! Set `size` to c_sizeof(extras), and the fills and their strides by c_loc; advecta_mpi_fill_strides
  ! checks the fills' shape. A team is refused.
  type, bind(c) :: advecta_extras
    integer(c_size_t) :: size = 0
    type(c_ptr) :: fill_before = c_null_ptr, fill_before_strides = c_null_ptr
    type(c_ptr) :: fill_after = c_null_ptr, fill_after_strides = c_null_ptr
    integer(c_int) :: thread = 0, threads = 0
  end type

  interface
    integer(c_int) function advecta_mpi_plan_create(plan, comm, dtype, rank, local_shape, strides, &
        out_strides, axis, options) bind(c, name='advecta_mpi_plan_create_fortran')
      import
      type(c_ptr), intent(out) :: plan
      integer(c_int), value :: comm, dtype, rank, axis
      integer(c_int64_t), intent(in) :: local_shape(*), strides(*), out_strides(*)
      character(kind=c_char), intent(in) :: options(*)
    end function

    subroutine advecta_mpi_plan_destroy(plan) bind(c)
      import
      type(c_ptr), value :: plan
    end subroutine

    integer(c_int64_t) function advecta_mpi_plan_shifts_per_line(plan) bind(c)
      import
      type(c_ptr), value :: plan
    end function

    integer(c_int) function advecta_mpi_shift(plan, in, out, shifts, shift_strides) bind(c)
      import
      type(c_ptr), value :: plan, in, out
      real(c_double), intent(in) :: shifts(*)
      integer(c_int64_t), intent(in) :: shift_strides(*)
    end function

    integer(c_int) function advecta_mpi_shift_carry(plan, data, carry, shifts, shift_strides) bind(c)
      import
      type(c_ptr), value :: plan, data, carry
      real(c_double), intent(in) :: shifts(*)
      integer(c_int64_t), intent(in) :: shift_strides(*)
    end function

    integer(c_int) function advecta_mpi_shift_with(plan, in, out, shifts, shift_strides, extras) bind(c)
      import
      type(c_ptr), value :: plan, in, out
      real(c_double), intent(in) :: shifts(*)
      integer(c_int64_t), intent(in) :: shift_strides(*)
      type(advecta_extras), intent(in) :: extras
    end function

    integer(c_int) function advecta_mpi_shift_carry_with(plan, data, carry, shifts, shift_strides, &
        extras) bind(c)
      import
      type(c_ptr), value :: plan, data, carry
      real(c_double), intent(in) :: shifts(*)
      integer(c_int64_t), intent(in) :: shift_strides(*)
      type(advecta_extras), intent(in) :: extras
    end function

    integer(c_int) function advecta_mpi_add_carry(plan, data, carry, addend) bind(c)
      import
      type(c_ptr), value :: plan, data, carry, addend
    end function
  end interface

contains

  ! The strides of contiguous shifts. They have the array's rank, where an extent of 1 broadcasts, or
  ! are one line's for all. If their shape fits, this sends nothing. If not, it takes the place of
  ! this rank's shift, and that fails on all ranks.
  integer(c_int) function advecta_mpi_shift_strides(plan, local_shape, axis, shifts_shape, strides) &
      result(status)
    type(c_ptr), intent(in) :: plan
    integer(c_int64_t), intent(in) :: local_shape(:), shifts_shape(:)
    integer(c_int), intent(in) :: axis
    integer(c_int64_t), intent(out) :: strides(size(local_shape))
    integer(c_int64_t) :: wanted(size(local_shape))
    logical :: is_axis(size(local_shape))
    integer :: a
    status = 0
    strides = 0
    is_axis = [(a == axis + 1, a = 1, size(local_shape))]
    wanted = merge(advecta_mpi_plan_shifts_per_line(plan), local_shape, is_axis)
    if (any(local_shape == 0)) return
    if (size(shifts_shape) == 1) then
      where (is_axis) strides = 1
      if (any(is_axis .and. wanted == shifts_shape(1))) return
    else if (size(shifts_shape) == size(wanted)) then
      strides = [(product(shifts_shape(:a - 1)), a = 1, size(wanted))]
      where (shifts_shape == 1) strides = 0
      if (all(shifts_shape == wanted .or. shifts_shape == 1)) return
    end if
    status = refuse(plan, 'shifts has the shape ' // shape_text(shifts_shape) // '; give ' // &
                          shape_text(wanted) // ', or those of one line')
  end function

  ! The same for a contiguous fill_before or fill_after. It has the array's shape without the axis,
  ! where an extent of 1 broadcasts, or is a scalar.
  integer(c_int) function advecta_mpi_fill_strides(plan, local_shape, axis, fill_shape, strides) &
      result(status)
    type(c_ptr), intent(in) :: plan
    integer(c_int64_t), intent(in) :: local_shape(:), fill_shape(:)
    integer(c_int), intent(in) :: axis
    integer(c_int64_t), intent(out) :: strides(size(local_shape))
    integer(c_int64_t), allocatable :: lines(:)
    logical :: is_batch(size(local_shape))
    integer :: a
    status = 0
    strides = 0
    if (any(local_shape == 0) .or. size(fill_shape) == 0) return
    is_batch = [(a /= axis + 1, a = 1, size(local_shape))]
    lines = pack(local_shape, is_batch)
    if (size(fill_shape) == size(lines)) then
      strides = unpack([(merge(0_c_int64_t, product(fill_shape(:a - 1)), fill_shape(a) == 1), &
                         a = 1, size(lines))], is_batch, 0_c_int64_t)
      if (all(fill_shape == lines .or. fill_shape == 1)) return
    end if
    status = refuse(plan, 'a fill has the shape ' // shape_text(fill_shape) // &
                          '; the lines have the shape ' // shape_text(lines))
  end function

  ! Why this thread's last call failed.
  function advecta_mpi_last_error() result(message)
    character(:), allocatable :: message
    interface
      type(c_ptr) function advecta_last_error() bind(c)
        import
      end function
    end interface
    character(kind=c_char), pointer :: letters(:)
    integer(c_int) :: i
    call c_f_pointer(advecta_last_error(), letters, [huge(i)])
    message = ''
    do i = 1, huge(i) - 1
      if (letters(i) == c_null_char) return
      message = message // letters(i)
    end do
  end function

  ! Takes the place of this rank's shift, which fails on all ranks.
  integer(c_int) function refuse(plan, message)
    type(c_ptr), intent(in) :: plan
    character(*), intent(in) :: message
    interface
      integer(c_int) function advecta_mpi_refuse_fortran(plan, message) bind(c)
        import
        type(c_ptr), value :: plan
        character(kind=c_char), intent(in) :: message(*)
      end function
    end interface
    refuse = advecta_mpi_refuse_fortran(plan, message // c_null_char)
  end function

  function shape_text(extents) result(text)
    integer(c_int64_t), intent(in) :: extents(:)
    character(:), allocatable :: text
    character(200) :: list
    write (list, '(*(i0, :, ", "))') extents
    text = '(' // trim(list) // ')'
  end function
end module
