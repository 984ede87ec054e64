! Turns a blob once around the origin, by three shears in each step, and prints what is left of it.
program rotation
  use, intrinsic :: iso_fortran_env, only: real64
  use advecta
  implicit none
  integer, parameter :: n = 128, steps = 1000
  real(real64), parameter :: angle = 2 * acos(-1.0_real64) / steps
  real(real64) :: x(n), h, f(n, n), start(n, n)
  type(advecta_plan) :: along_x, along_y
  integer :: j, step

  call advecta_grid(-10.0_real64, 10.0_real64, x, h)
  do j = 1, n
    start(:, j) = exp(-(x - 3)**2 - x(j)**2)
  end do
  f = start

  call advecta_plan_create(along_x, f, axis=1, options='method=fourier')
  call advecta_plan_create(along_y, f, axis=2, options='method=fourier')
  do step = 1, steps
    call advecta_shift(along_x, f, -tan(angle / 2) * x / h)  ! one shift for each y
    call advecta_shift(along_y, f, sin(angle) * x / h)
    call advecta_shift(along_x, f, -tan(angle / 2) * x / h)
  end do
  call advecta_plan_destroy(along_x)
  call advecta_plan_destroy(along_y)

  print '(a, es8.1)', 'error after one turn: ', maxval(abs(f - start))
  if (.not. maxval(abs(f - start)) < 1e-13_real64) error stop 1
end program
