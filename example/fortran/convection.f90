! Solves an upwind convection-diffusion problem on any number of ranks, and checks the known
! solution x = 1.
program convection
  use, intrinsic :: iso_fortran_env, only: error_unit, real64
  use mpi_f08
  use rbamg
  implicit none

  integer, parameter :: side = 200
  real(real64), parameter :: wind = 10
  integer, allocatable :: offsets(:), columns(:)
  real(real64), allocatable :: values(:), b(:), x(:)
  type(rbamg_solver) :: solver
  type(rbamg_statistics) :: statistics
  integer :: rank, ranks, before, rows, row, i

  call MPI_Init()
  call MPI_Comm_rank(MPI_COMM_WORLD, rank)
  call MPI_Comm_size(MPI_COMM_WORLD, ranks)
  before = side**2*rank/ranks
  rows = side**2*(rank + 1)/ranks - before

  ! This rank's rows as CSR, with global columns counted from 1, and b = A 1.
  allocate (offsets(rows + 1), columns(5*rows), values(5*rows), b(rows), x(rows))
  offsets(1) = 1
  do i = 1, rows
    row = before + i
    offsets(i + 1) = offsets(i)
    call add(row, 4 + wind)
    if (mod(row, side) /= 1) call add(row - 1, -1 - wind)
    if (mod(row, side) /= 0) call add(row + 1, -1.0_real64)
    if (row > side) call add(row - side, -1.0_real64)
    if (row <= side**2 - side) call add(row + side, -1.0_real64)
    b(i) = sum(values(offsets(i):offsets(i + 1) - 1))
  end do

  x = 0
  call check(rbamg_solver_create(MPI_COMM_WORLD%MPI_VAL, solver))
  call check(rbamg_solver_set_option(solver, 'solver: tolerance', '1e-10'))
  call check(rbamg_solver_set_matrix(solver, offsets, columns, values))
  call check(rbamg_solver_solve(solver, b, x))
  call check(rbamg_solver_get_statistics(solver, statistics))
  call check(rbamg_solver_destroy(solver))
  if (rank == 0) print '(i0, a, i0, 1x, 2a, es8.1)', statistics%levels, ' levels, ', &
    statistics%iterations, statistics%krylov, ' iterations, residual', statistics%relative_residual

  call MPI_Finalize()
  if (.not. all(abs(x - 1) < 1e-6_real64)) error stop 'the solution is wrong'

contains

  subroutine add(column, value)
    integer, intent(in) :: column
    real(real64), intent(in) :: value
    columns(offsets(i + 1)) = column
    values(offsets(i + 1)) = value
    offsets(i + 1) = offsets(i + 1) + 1
  end subroutine

  subroutine check(status)
    integer, intent(in) :: status
    if (status == RBAMG_SUCCESS) return
    write (error_unit, '(a)') rbamg_error_text()
    call MPI_Abort(MPI_COMM_WORLD, 1)
  end subroutine

end program
