! Every function of the Fortran module, on three ranks, of which the first has no rows.
module fortran_checks
  use, intrinsic :: iso_c_binding
  use, intrinsic :: iso_fortran_env, only: error_unit
  use rbamg
  implicit none

contains

  subroutine expect(holds, what)
    logical, intent(in) :: holds
    character(*), intent(in) :: what
    if (holds) return
    write (error_unit, '(4a)') 'failed: ', what, '; last error: ', rbamg_error_text()
    error stop 1
  end subroutine

  subroutine record(iteration, relative_residual, context) bind(c)
    integer(c_int), value :: iteration
    real(c_double), value :: relative_residual
    type(c_ptr), value :: context
    integer, pointer :: last
    call c_f_pointer(context, last)
    if (relative_residual >= 0) last = iteration
  end subroutine

end module

program test_fortran
  use fortran_checks
  use mpi_f08
  implicit none

  integer, parameter :: share = 1000
  integer(c_int64_t), allocatable :: offsets(:), columns(:), ids(:)
  real(c_double), allocatable :: values(:), sums(:)
  type(rbamg_solver) :: solver
  integer :: rank, ranks, rows

  call MPI_Init()
  call MPI_Comm_rank(MPI_COMM_WORLD, rank)
  call MPI_Comm_size(MPI_COMM_WORLD, ranks)
  rows = merge(0, share, rank == 0)
  call assemble()
  call expect(scan(rbamg_version(), '.') > 0, 'version')
  call expect(rbamg_solver_create(MPI_COMM_WORLD%MPI_VAL, solver) == RBAMG_SUCCESS, 'create')
  call check_options()
  call check_real_system()
  call check_hierarchy()
  call check_splitting()
  call check_short_splitting_alone()
  call check_wrong_sizes()
  call check_complex_system()
  call expect(rbamg_solver_destroy(solver) == RBAMG_SUCCESS, 'destroy')
  call expect(rbamg_solver_setup(solver) == RBAMG_ERROR_ARGUMENT, 'use after destroy')
  call MPI_Finalize()

contains

  ! The tridiagonal matrix (-1, 2.01, -1) and its row sums.
  subroutine assemble()
    integer(c_int64_t) :: column
    integer :: i
    allocate (offsets(rows + 1), columns(3*rows), values(3*rows), ids(rows), sums(rows))
    offsets(1) = 1
    columns = 0
    values = 0
    do i = 1, rows
      ids(i) = (rank - 1)*share + i
      offsets(i + 1) = offsets(i)
      do column = max(ids(i) - 1, 1_c_int64_t), min(ids(i) + 1, int((ranks - 1)*share, c_int64_t))
        columns(offsets(i + 1)) = column
        values(offsets(i + 1)) = merge(2.01d0, -1d0, column == ids(i))
        offsets(i + 1) = offsets(i + 1) + 1
      end do
      sums(i) = sum(values(offsets(i):offsets(i + 1) - 1))
    end do
  end subroutine

  subroutine check_options()
    character(40) :: padded = 'solver: tolerance'
    call expect(rbamg_solver_set_option(solver, padded, '1e-11') == RBAMG_SUCCESS, 'option')
    call expect(rbamg_solver_set_option(solver, 'max level', '3') == RBAMG_ERROR_OPTION, 'typo')
    call expect(index(rbamg_error_text(), 'max levels') > 0, 'error text')
    call expect(rbamg_solver_set_xml_file(solver, 'absent.xml') == RBAMG_ERROR_OPTION, 'XML file')
    call expect(rbamg_solver_set_xml_string(solver, '<ParameterList><Parameter type="string" '// &
                'name="solver: krylov" value="gmres"/></ParameterList>') == RBAMG_SUCCESS, 'XML')
  end subroutine

  subroutine check_real_system()
    real(c_double) :: b(rows, 2), x(rows, 2), strided(2, rows), ones(rows, 1)
    type(rbamg_statistics) :: statistics
    integer, target :: last
    ones = 1
    last = -1
    call expect(rbamg_solver_set_matrix(solver, offsets, columns, values, ids) == 0, 'matrix')
    call expect(rbamg_solver_set_near_null(solver, ones) == 0, 'near-null vectors')
    call expect(rbamg_solver_set_coordinates(solver, reshape(ids*1d0, [rows, 1])) == 0, 'points')
    call expect(rbamg_solver_set_monitor(solver, record, c_loc(last)) == 0, 'monitor')
    strided = 0
    call expect(rbamg_solver_solve(solver, sums, strided(2, :)) == 0, 'solve')
    call expect(all(abs(strided(2, :) - 1) < 1d-7), 'solution in an array section')
    call expect(rbamg_solver_get_statistics(solver, statistics) == 0, 'statistics')
    call expect(statistics%reason == RBAMG_REASON_CONVERGED .and. statistics%levels > 1 .and. &
                statistics%krylov == 'gmres' .and. statistics%iterations == last .and. &
                statistics%relative_residual <= 1d-11, 'statistics and monitor agree')
    call expect(rbamg_solver_set_monitor(solver) == 0, 'no monitor')

    b(:, 1) = 2*sums
    b(:, 2) = -4*sums
    x = 0
    call expect(rbamg_solver_update_values(solver, 2*values) == 0, 'new values')
    call expect(rbamg_solver_solve(solver, b, x) == 0, 'two right-hand sides')
    call expect(all(abs(x(:, 1) - 1) < 1d-7 .and. abs(x(:, 2) + 2) < 1d-7), 'two solutions')
    call expect(rbamg_solver_apply(solver, b, x) == 0, 'apply')
    call expect(all(x(:, 1) > 0 .and. abs(x(:, 2) + 2*x(:, 1)) < 1d-5), 'a cycle is linear')
  end subroutine

  subroutine check_hierarchy()
    integer(c_int64_t), allocatable :: starts(:), indices(:), row_ids(:)
    real(c_double), allocatable :: entries(:)
    type(rbamg_level_statistics) :: level
    call expect(rbamg_solver_get_level(solver, 0, level) == 0, 'level')
    call expect(level%rows == (ranks - 1)*share .and. level%nonzeros == 3*level%rows - 2, 'sizes')
    call expect(rbamg_solver_export(solver, 0, RBAMG_OPERATOR_A, starts, indices, entries, &
                                    row_ids) == 0, 'export')
    call expect(all(starts == offsets) .and. all(row_ids == ids) .and. &
                sum(indices) == sum(columns) .and. abs(sum(entries) - 2*sum(sums)) < 1d-9, 'A')
  end subroutine

  subroutine check_splitting()
    logical, allocatable :: chosen(:), found(:)
    logical :: thirds(rows)
    type(rbamg_level_statistics) :: level
    type(rbamg_statistics) :: statistics
    integer :: total
    thirds = mod(ids, 3_c_int64_t) == 0
    call expect(rbamg_solver_export_splitting(solver, 0, chosen) == 0, 'own splitting')
    call expect(rbamg_solver_set_splitting(solver, thirds) == 0, 'set splitting')
    call expect(rbamg_solver_export_splitting(solver, 0, found) == 0, 'export splitting')
    call expect(size(found) == rows .and. all(found .eqv. thirds), 'prescribed splitting')
    call expect(rbamg_solver_set_splitting(solver, thirds(merge(2, 1, rank == 1):)) == &
                RBAMG_ERROR_ARGUMENT, 'short splitting')
    call expect(rbamg_solver_set_splitting(solver) == 0, 'no splitting')
    call expect(rbamg_solver_export_splitting(solver, 0, found) == 0, 'own splitting again')
    call expect(all(found .eqv. chosen), 'the same splitting as before')

    call expect(rbamg_solver_export_splitting(solver, 1, found) == 0, 'coarse splitting')
    call MPI_Allreduce(count(found), total, 1, MPI_INTEGER, MPI_SUM, MPI_COMM_WORLD)
    call expect(rbamg_solver_get_level(solver, 2, level) == 0, 'third level')
    call expect(total == level%rows, 'coarse points are the next level')
    call expect(rbamg_solver_get_statistics(solver, statistics) == 0, 'levels')
    call expect(rbamg_solver_export_splitting(solver, statistics%levels - 1, found) == &
                RBAMG_ERROR_ARGUMENT, 'the coarsest level has none')
  end subroutine

  ! No other rank can notice the fault.
  subroutine check_short_splitting_alone()
    type(rbamg_solver) :: alone
    call expect(rbamg_solver_create(MPI_COMM_SELF%MPI_VAL, alone) == 0, 'second solver')
    call expect(rbamg_solver_set_matrix(alone, [1, 2, 3], [1, 2], [1d0, 1d0]) == 0, 'identity')
    call expect(rbamg_solver_set_splitting(alone, [.true.]) == RBAMG_ERROR_ARGUMENT, 'short, alone')
    call expect(rbamg_solver_destroy(alone) == 0, 'destroy the second solver')
  end subroutine

  ! Only rank 1 is at fault, and every rank must hear of it.
  subroutine check_wrong_sizes()
    real(c_double) :: x(rows)
    complex(c_double_complex) :: z(rows)
    integer :: lack
    lack = merge(1, 0, rank == 1)
    x = 0
    z = 0
    call expect(rbamg_solver_solve(solver, sums, x(1 + lack:)) == RBAMG_ERROR_ARGUMENT, 'short x')
    call expect(rbamg_solver_solve(solver, sums + z, z) == RBAMG_ERROR_ARGUMENT, 'complex x')
    call expect(rbamg_solver_update_values(solver, values(1 + 5*lack:)) == RBAMG_ERROR_ARGUMENT, &
                'short values')
    call expect(rbamg_solver_set_matrix(solver, offsets, columns(1 + 5*lack:), values) == &
                RBAMG_ERROR_ARGUMENT, 'short columns')
  end subroutine

  subroutine check_complex_system()
    complex(c_double_complex), parameter :: factor = (1d0, 0.25d0), solution = (2d0, -1d0)
    complex(c_double_complex) :: x(rows)
    logical, allocatable :: is_coarse(:)
    x = 0
    call expect(rbamg_solver_set_matrix(solver, int(offsets - 1), int(columns - 1), &
                                        factor*values, base=0) == 0, 'complex, 32 bits, base 0')
    call expect(rbamg_solver_solve(solver, factor*solution*sums, x) == 0, 'complex solve')
    call expect(all(abs(x - solution) < 1d-7), 'complex solution')
    call expect(rbamg_solver_export_splitting(solver, 0, is_coarse) == 0, 'complex splitting')
    call expect(size(is_coarse) == rows, 'one flag for each complex row')
  end subroutine

end program
