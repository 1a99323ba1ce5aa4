! RBAMG for Fortran 2008. The functions are those of rbamg.h, with the same status codes and the
! same rules on collective calls; sizes come from the arrays. Levels count from 0, as in C.
module rbamg
  use rbamg_c
  implicit none
  private

  public :: rbamg_solver, rbamg_statistics, rbamg_level_statistics, rbamg_monitor
  public :: rbamg_version, rbamg_error_text, rbamg_solver_create, rbamg_solver_destroy
  public :: rbamg_solver_set_option, rbamg_solver_set_xml_file, rbamg_solver_set_xml_string
  public :: rbamg_solver_set_matrix, rbamg_solver_update_values, rbamg_solver_set_near_null
  public :: rbamg_solver_set_coordinates, rbamg_solver_set_monitor, rbamg_solver_setup
  public :: rbamg_solver_solve, rbamg_solver_apply, rbamg_solver_get_statistics
  public :: rbamg_solver_get_level, rbamg_solver_export
  public :: rbamg_solver_set_splitting, rbamg_solver_export_splitting

  integer, parameter, public :: RBAMG_SUCCESS = 0, RBAMG_NOT_CONVERGED = 1, &
    RBAMG_ERROR_ARGUMENT = 2, RBAMG_ERROR_OPTION = 3, RBAMG_ERROR_MATRIX = 4, &
    RBAMG_ERROR_SETUP = 5, RBAMG_ERROR_MEMORY = 6, RBAMG_ERROR_INTERNAL = 7
  integer, parameter, public :: RBAMG_REASON_CONVERGED = 0, RBAMG_REASON_MAX_ITERATIONS = 1, &
    RBAMG_REASON_STAGNATED = 2, RBAMG_REASON_BREAKDOWN = 3, RBAMG_REASON_NOT_SOLVED = 4
  integer, parameter, public :: RBAMG_OPERATOR_A = 0, RBAMG_OPERATOR_P = 1, RBAMG_OPERATOR_R = 2

  integer(c_int), parameter :: real_field = 0, complex_field = 1

  ! The sizes of this rank's matrix, against which later arrays are checked.
  type :: rbamg_solver
    private
    type(c_ptr) :: handle = c_null_ptr
    integer(c_int64_t) :: rows = -1, entries = 0
    integer(c_int) :: field = real_field
  end type

  type :: rbamg_statistics
    integer :: reason = RBAMG_REASON_NOT_SOLVED, iterations = 0, levels = 0
    real(c_double) :: relative_residual = 0, operator_complexity = 0, grid_complexity = 0
    real(c_double) :: setup_seconds = 0, solve_seconds = 0
    character(:), allocatable :: krylov, notes, diagnosis
  end type

  abstract interface
    subroutine rbamg_monitor(iteration, relative_residual, context) bind(c)
      import
      integer(c_int), value :: iteration
      real(c_double), value :: relative_residual
      type(c_ptr), value :: context
    end subroutine
  end interface

  ! (solver, offsets, columns, values [, row_ids] [, base]); base is 1 unless given.
  interface rbamg_solver_set_matrix
    module procedure set_real_matrix, set_complex_matrix, set_real_matrix_32, set_complex_matrix_32
  end interface

  interface rbamg_solver_update_values
    module procedure update_real_values, update_complex_values
  end interface

  interface rbamg_solver_set_near_null
    module procedure set_real_near_null, set_complex_near_null
  end interface

  ! One vector, or several as columns.
  interface rbamg_solver_solve
    module procedure solve_real, solve_reals, solve_complex, solve_complexes
  end interface

  interface rbamg_solver_apply
    module procedure apply_real, apply_reals, apply_complex, apply_complexes
  end interface

contains

  function rbamg_version() result(text)
    character(:), allocatable :: text
    text = from_c(c_version())
  end function

  function rbamg_error_text() result(text)
    character(:), allocatable :: text
    text = from_c(c_error_text())
  end function

  ! With mpi_f08, pass comm%MPI_VAL.
  integer function rbamg_solver_create(comm, solver) result(status)
    integer, intent(in) :: comm
    type(rbamg_solver), intent(out) :: solver
    status = c_solver_create(int(comm, c_int), solver%handle)
  end function

  integer function rbamg_solver_destroy(solver) result(status)
    type(rbamg_solver), intent(inout) :: solver
    status = c_solver_destroy(solver%handle)
  end function

  integer function rbamg_solver_set_option(solver, name, value) result(status)
    type(rbamg_solver), intent(in) :: solver
    character(*), intent(in) :: name, value
    status = c_solver_set_option(solver%handle, to_c(name), to_c(value))
  end function

  integer function rbamg_solver_set_xml_file(solver, path) result(status)
    type(rbamg_solver), intent(in) :: solver
    character(*), intent(in) :: path
    status = c_solver_set_xml_file(solver%handle, to_c(path))
  end function

  integer function rbamg_solver_set_xml_string(solver, xml) result(status)
    type(rbamg_solver), intent(in) :: solver
    character(*), intent(in) :: xml
    status = c_solver_set_xml_string(solver%handle, to_c(xml))
  end function

  ! An array of the wrong size or field reaches C as a null pointer or a count of -1. The library
  ! then fails on every rank, where returning from here would leave the other ranks waiting.

  type(c_ptr) function real_address(values, count)
    real(c_double), intent(in), target :: values(*)
    integer(c_int64_t), intent(in) :: count
    real_address = c_null_ptr
    if (count > 0) real_address = c_loc(values(1))
  end function

  type(c_ptr) function complex_address(values, count)
    complex(c_double_complex), intent(in), target :: values(*)
    integer(c_int64_t), intent(in) :: count
    complex_address = c_null_ptr
    if (count > 0) complex_address = c_loc(values(1))
  end function

  integer function set_matrix(solver, offsets, columns, values, count, field, row_ids, base) &
      result(status)
    type(rbamg_solver), intent(inout) :: solver
    integer(c_int64_t), intent(in), target, contiguous :: offsets(:), columns(:)
    type(c_ptr), intent(in) :: values
    integer(c_int64_t), intent(in) :: count
    integer(c_int), intent(in) :: field
    integer(c_int64_t), intent(in), optional :: row_ids(:)
    integer, intent(in), optional :: base
    type(c_matrix) :: matrix
    integer(c_int64_t) :: entries
    integer(c_int64_t), allocatable, target :: packed_ids(:)
    matrix = c_matrix(size(offsets, kind=c_int64_t) - 1, c_null_ptr, c_null_ptr, c_null_ptr, &
                      c_null_ptr, 1, field)
    if (present(base)) matrix%base = base
    entries = 0
    if (matrix%rows >= 0) then
      matrix%offsets = c_loc(offsets(1))
      entries = offsets(matrix%rows + 1) - matrix%base
    end if
    if (size(columns, kind=c_int64_t) >= max(entries, 1_c_int64_t)) then
      matrix%columns = c_loc(columns(1))
    end if
    if (count >= entries) matrix%values = values
    if (present(row_ids)) then
      if (size(row_ids, kind=c_int64_t) /= matrix%rows) matrix%rows = -1
      allocate (packed_ids(size(row_ids, kind=c_int64_t)))
      packed_ids(:) = row_ids
      if (matrix%rows > 0) matrix%row_ids = c_loc(packed_ids(1))
    end if
    status = c_solver_set_matrix(solver%handle, matrix)
    if (status == RBAMG_SUCCESS) solver = rbamg_solver(solver%handle, matrix%rows, entries, field)
  end function

  function wide(indices)
    integer(c_int32_t), intent(in) :: indices(:)
    integer(c_int64_t), allocatable :: wide(:)
    allocate (wide(size(indices)))
    wide(:) = indices
  end function

  integer function set_real_matrix(solver, offsets, columns, values, row_ids, base) result(status)
    type(rbamg_solver), intent(inout) :: solver
    integer(c_int64_t), intent(in) :: offsets(:), columns(:)
    real(c_double), intent(in), target, contiguous :: values(:)
    integer(c_int64_t), intent(in), optional :: row_ids(:)
    integer, intent(in), optional :: base
    integer(c_int64_t) :: count
    count = size(values, kind=c_int64_t)
    status = set_matrix(solver, offsets, columns, real_address(values, count), count, &
                        real_field, row_ids, base)
  end function

  integer function set_real_matrix_32(solver, offsets, columns, values, row_ids, base) &
      result(status)
    type(rbamg_solver), intent(inout) :: solver
    integer(c_int32_t), intent(in) :: offsets(:), columns(:)
    real(c_double), intent(in) :: values(:)
    integer(c_int32_t), intent(in), optional :: row_ids(:)
    integer, intent(in), optional :: base
    if (present(row_ids)) then
      status = set_real_matrix(solver, wide(offsets), wide(columns), values, wide(row_ids), base)
    else
      status = set_real_matrix(solver, wide(offsets), wide(columns), values, base=base)
    end if
  end function

  integer function set_complex_matrix(solver, offsets, columns, values, row_ids, base) &
      result(status)
    type(rbamg_solver), intent(inout) :: solver
    integer(c_int64_t), intent(in) :: offsets(:), columns(:)
    complex(c_double_complex), intent(in), target, contiguous :: values(:)
    integer(c_int64_t), intent(in), optional :: row_ids(:)
    integer, intent(in), optional :: base
    integer(c_int64_t) :: count
    count = size(values, kind=c_int64_t)
    status = set_matrix(solver, offsets, columns, complex_address(values, count), count, &
                        complex_field, row_ids, base)
  end function

  integer function set_complex_matrix_32(solver, offsets, columns, values, row_ids, base) &
      result(status)
    type(rbamg_solver), intent(inout) :: solver
    integer(c_int32_t), intent(in) :: offsets(:), columns(:)
    complex(c_double_complex), intent(in) :: values(:)
    integer(c_int32_t), intent(in), optional :: row_ids(:)
    integer, intent(in), optional :: base
    if (present(row_ids)) then
      status = set_complex_matrix(solver, wide(offsets), wide(columns), values, wide(row_ids), base)
    else
      status = set_complex_matrix(solver, wide(offsets), wide(columns), values, base=base)
    end if
  end function

  integer function update_real_values(solver, values) result(status)
    type(rbamg_solver), intent(in) :: solver
    real(c_double), intent(in), target, contiguous :: values(:)
    integer(c_int64_t) :: count
    count = size(values, kind=c_int64_t)
    if (count < solver%entries .or. solver%field /= real_field) count = 0
    status = c_solver_update_values(solver%handle, real_address(values, count))
  end function

  integer function update_complex_values(solver, values) result(status)
    type(rbamg_solver), intent(in) :: solver
    complex(c_double_complex), intent(in), target, contiguous :: values(:)
    integer(c_int64_t) :: count
    count = size(values, kind=c_int64_t)
    if (count < solver%entries .or. solver%field /= complex_field) count = 0
    status = c_solver_update_values(solver%handle, complex_address(values, count))
  end function

  integer(c_int) function vector_count(solver, field, in_shape, out_shape)
    type(rbamg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: field
    integer, intent(in) :: in_shape(:), out_shape(:)
    vector_count = product(in_shape(2:))
    ! Without a matrix, the library has a better message.
    if (solver%rows < 0) return
    if (field /= solver%field .or. in_shape(1) /= solver%rows .or. any(in_shape /= out_shape)) then
      vector_count = -1
    end if
  end function

  integer function set_real_near_null(solver, vectors) result(status)
    type(rbamg_solver), intent(in) :: solver
    real(c_double), intent(in), target, contiguous :: vectors(:, :)
    status = c_solver_set_near_null( &
             solver%handle, vector_count(solver, real_field, shape(vectors), shape(vectors)), &
             real_address(vectors, size(vectors, kind=c_int64_t)))
  end function

  integer function set_complex_near_null(solver, vectors) result(status)
    type(rbamg_solver), intent(in) :: solver
    complex(c_double_complex), intent(in), target, contiguous :: vectors(:, :)
    status = c_solver_set_near_null( &
             solver%handle, vector_count(solver, complex_field, shape(vectors), shape(vectors)), &
             complex_address(vectors, size(vectors, kind=c_int64_t)))
  end function

  ! A row for each node and a column for each dimension.
  integer function rbamg_solver_set_coordinates(solver, coordinates) result(status)
    type(rbamg_solver), intent(in) :: solver
    real(c_double), intent(in), target, contiguous :: coordinates(:, :)
    character(:), allocatable :: text
    type(c_ptr) :: address
    integer :: equations, dimensions
    equations = 1
    if (c_solver_get_option(solver%handle, to_c('number of equations'), address) == 0) then
      text = from_c(address)
      read (text, *) equations
    end if
    dimensions = size(coordinates, 2)
    if (solver%rows >= 0 .and. size(coordinates, 1) /= solver%rows/equations) dimensions = -1
    status = c_solver_set_coordinates(solver%handle, dimensions, &
                                      real_address(coordinates, size(coordinates, kind=c_int64_t)))
  end function

  ! Without is_coarse on all ranks, lets setup choose again.
  integer function rbamg_solver_set_splitting(solver, is_coarse) result(status)
    type(rbamg_solver), intent(in) :: solver
    logical, intent(in), optional :: is_coarse(:)
    integer(c_int), allocatable, target :: flags(:)
    type(c_ptr) :: address
    address = c_null_ptr
    if (present(is_coarse)) then
      ! The spare item gives an address to a rank without rows.
      allocate (flags(size(is_coarse) + 1), source=0_c_int)
      where (is_coarse) flags(:size(is_coarse)) = 1
      if (size(is_coarse) == solver%rows .or. solver%rows == 0) address = c_loc(flags(1))
    end if
    status = c_solver_set_splitting(solver%handle, address)
    ! The library accepts null pointers from all ranks, so here every array has the wrong size.
    if (status == RBAMG_SUCCESS .and. present(is_coarse) .and. .not. c_associated(address)) then
      status = c_solver_set_near_null(solver%handle, 1, c_null_ptr)
    end if
  end function

  ! Without a monitor, removes the one that is set.
  integer function rbamg_solver_set_monitor(solver, monitor, context) result(status)
    type(rbamg_solver), intent(in) :: solver
    procedure(rbamg_monitor), optional :: monitor
    type(c_ptr), intent(in), optional :: context
    type(c_funptr) :: routine
    type(c_ptr) :: address
    routine = c_null_funptr
    address = c_null_ptr
    if (present(monitor)) routine = c_funloc(monitor)
    if (present(context)) address = context
    status = c_solver_set_monitor(solver%handle, routine, address)
  end function

  integer function rbamg_solver_setup(solver) result(status)
    type(rbamg_solver), intent(in) :: solver
    status = c_solver_setup(solver%handle)
  end function

  integer function solve_real(solver, b, x) result(status)
    type(rbamg_solver), intent(in) :: solver
    real(c_double), intent(in), target, contiguous :: b(:)
    real(c_double), intent(inout), target, contiguous :: x(:)
    status = c_solver_solve(solver%handle, vector_count(solver, real_field, shape(b), shape(x)), &
                            real_address(b, size(b, kind=c_int64_t)), &
                            real_address(x, size(x, kind=c_int64_t)))
  end function

  integer function solve_reals(solver, b, x) result(status)
    type(rbamg_solver), intent(in) :: solver
    real(c_double), intent(in), target, contiguous :: b(:, :)
    real(c_double), intent(inout), target, contiguous :: x(:, :)
    status = c_solver_solve(solver%handle, vector_count(solver, real_field, shape(b), shape(x)), &
                            real_address(b, size(b, kind=c_int64_t)), &
                            real_address(x, size(x, kind=c_int64_t)))
  end function

  integer function solve_complex(solver, b, x) result(status)
    type(rbamg_solver), intent(in) :: solver
    complex(c_double_complex), intent(in), target, contiguous :: b(:)
    complex(c_double_complex), intent(inout), target, contiguous :: x(:)
    status = c_solver_solve(solver%handle, &
                            vector_count(solver, complex_field, shape(b), shape(x)), &
                            complex_address(b, size(b, kind=c_int64_t)), &
                            complex_address(x, size(x, kind=c_int64_t)))
  end function

  integer function solve_complexes(solver, b, x) result(status)
    type(rbamg_solver), intent(in) :: solver
    complex(c_double_complex), intent(in), target, contiguous :: b(:, :)
    complex(c_double_complex), intent(inout), target, contiguous :: x(:, :)
    status = c_solver_solve(solver%handle, &
                            vector_count(solver, complex_field, shape(b), shape(x)), &
                            complex_address(b, size(b, kind=c_int64_t)), &
                            complex_address(x, size(x, kind=c_int64_t)))
  end function

  integer function apply_real(solver, r, z) result(status)
    type(rbamg_solver), intent(in) :: solver
    real(c_double), intent(in), target, contiguous :: r(:)
    real(c_double), intent(out), target, contiguous :: z(:)
    status = c_solver_apply(solver%handle, vector_count(solver, real_field, shape(r), shape(z)), &
                            real_address(r, size(r, kind=c_int64_t)), &
                            real_address(z, size(z, kind=c_int64_t)))
  end function

  integer function apply_reals(solver, r, z) result(status)
    type(rbamg_solver), intent(in) :: solver
    real(c_double), intent(in), target, contiguous :: r(:, :)
    real(c_double), intent(out), target, contiguous :: z(:, :)
    status = c_solver_apply(solver%handle, vector_count(solver, real_field, shape(r), shape(z)), &
                            real_address(r, size(r, kind=c_int64_t)), &
                            real_address(z, size(z, kind=c_int64_t)))
  end function

  integer function apply_complex(solver, r, z) result(status)
    type(rbamg_solver), intent(in) :: solver
    complex(c_double_complex), intent(in), target, contiguous :: r(:)
    complex(c_double_complex), intent(out), target, contiguous :: z(:)
    status = c_solver_apply(solver%handle, &
                            vector_count(solver, complex_field, shape(r), shape(z)), &
                            complex_address(r, size(r, kind=c_int64_t)), &
                            complex_address(z, size(z, kind=c_int64_t)))
  end function

  integer function apply_complexes(solver, r, z) result(status)
    type(rbamg_solver), intent(in) :: solver
    complex(c_double_complex), intent(in), target, contiguous :: r(:, :)
    complex(c_double_complex), intent(out), target, contiguous :: z(:, :)
    status = c_solver_apply(solver%handle, &
                            vector_count(solver, complex_field, shape(r), shape(z)), &
                            complex_address(r, size(r, kind=c_int64_t)), &
                            complex_address(z, size(z, kind=c_int64_t)))
  end function

  integer function rbamg_solver_get_statistics(solver, statistics) result(status)
    type(rbamg_solver), intent(in) :: solver
    type(rbamg_statistics), intent(out) :: statistics
    type(c_statistics) :: found
    status = c_solver_get_statistics(solver%handle, found)
    if (status /= RBAMG_SUCCESS) return
    statistics%reason = found%reason
    statistics%iterations = found%iterations
    statistics%levels = found%levels
    statistics%relative_residual = found%relative_residual
    statistics%operator_complexity = found%operator_complexity
    statistics%grid_complexity = found%grid_complexity
    statistics%setup_seconds = found%setup_seconds
    statistics%solve_seconds = found%solve_seconds
    statistics%krylov = from_c(found%krylov)
    statistics%notes = from_c(found%notes)
    statistics%diagnosis = from_c(found%diagnosis)
  end function

  integer function rbamg_solver_get_level(solver, level, statistics) result(status)
    type(rbamg_solver), intent(in) :: solver
    integer, intent(in) :: level
    type(rbamg_level_statistics), intent(out) :: statistics
    status = c_solver_get_level(solver%handle, int(level, c_int), statistics)
  end function

  ! Copies this rank's rows of a level's operator, with base 1.
  integer function rbamg_solver_export(solver, level, which, offsets, columns, values, row_ids) &
      result(status)
    type(rbamg_solver), intent(in) :: solver
    integer, intent(in) :: level, which
    integer(c_int64_t), allocatable, intent(out) :: offsets(:), columns(:), row_ids(:)
    real(c_double), allocatable, intent(out) :: values(:)
    type(c_matrix) :: matrix
    real(c_double), pointer :: found(:)
    status = c_solver_export(solver%handle, int(level, c_int), int(which, c_int), matrix)
    if (status /= RBAMG_SUCCESS) return
    call copy_from_one(matrix%row_ids, matrix%rows, row_ids)
    call copy_from_one(matrix%offsets, matrix%rows + 1, offsets)
    call copy_from_one(matrix%columns, offsets(matrix%rows + 1) - 1, columns)
    allocate (values(size(columns, kind=c_int64_t)))
    if (size(values, kind=c_int64_t) == 0) return
    call c_f_pointer(matrix%values, found, shape(values, kind=c_int64_t))
    values(:) = found
  end function

  ! True for each of this rank's rows of the level that is a coarse point.
  integer function rbamg_solver_export_splitting(solver, level, is_coarse) result(status)
    type(rbamg_solver), intent(in) :: solver
    integer, intent(in) :: level
    logical, allocatable, intent(out) :: is_coarse(:)
    integer(c_int), allocatable :: flags(:)
    type(c_matrix) :: matrix
    ! Only the operator tells how many of a level's rows are on this rank.
    status = c_solver_export(solver%handle, int(level, c_int), RBAMG_OPERATOR_A, matrix)
    if (status /= RBAMG_SUCCESS) return
    allocate (flags(matrix%rows/merge(2, 1, solver%field == complex_field)))
    status = c_solver_export_splitting(solver%handle, int(level, c_int), flags)
    if (status /= RBAMG_SUCCESS) return
    allocate (is_coarse(size(flags)))
    is_coarse(:) = flags /= 0
  end function

  subroutine copy_from_one(address, count, indices)
    type(c_ptr), intent(in) :: address
    integer(c_int64_t), intent(in) :: count
    integer(c_int64_t), allocatable, intent(out) :: indices(:)
    integer(c_int64_t), pointer :: found(:)
    allocate (indices(count))
    if (count == 0) return
    call c_f_pointer(address, found, [count])
    indices(:) = found + 1
  end subroutine

end module
