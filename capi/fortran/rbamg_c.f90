! rbamg.h as Fortran sees it. Programs use the module rbamg, not this one.
module rbamg_c
  use, intrinsic :: iso_c_binding
  implicit none

  type, bind(c) :: c_matrix
    integer(c_int64_t) :: rows
    type(c_ptr) :: row_ids, offsets, columns, values
    integer(c_int) :: base, field
  end type

  type, bind(c) :: c_statistics
    integer(c_int) :: reason, iterations, levels
    real(c_double) :: relative_residual, operator_complexity, grid_complexity
    real(c_double) :: setup_seconds, solve_seconds
    type(c_ptr) :: krylov, notes, diagnosis
  end type

  type, bind(c) :: rbamg_level_statistics
    integer(c_int64_t) :: rows, nonzeros
    integer(c_int) :: ranks
    real(c_double) :: compatible_rate
  end type

  interface
    function c_strlen(text) bind(c, name='strlen')
      import
      integer(c_size_t) :: c_strlen
      type(c_ptr), value :: text
    end function

    function c_version() bind(c, name='rbamg_version')
      import
      type(c_ptr) :: c_version
    end function

    function c_error_text() bind(c, name='rbamg_error_text')
      import
      type(c_ptr) :: c_error_text
    end function

    function c_solver_create(comm, solver) bind(c, name='rbamg_fortran_solver_create')
      import
      integer(c_int) :: c_solver_create
      integer(c_int), value :: comm
      type(c_ptr), intent(inout) :: solver
    end function

    function c_solver_destroy(solver) bind(c, name='rbamg_solver_destroy')
      import
      integer(c_int) :: c_solver_destroy
      type(c_ptr), intent(inout) :: solver
    end function

    function c_solver_set_option(solver, name, value) bind(c, name='rbamg_solver_set_option')
      import
      integer(c_int) :: c_solver_set_option
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: name(*), value(*)
    end function

    function c_solver_get_option(solver, name, value) bind(c, name='rbamg_solver_get_option')
      import
      integer(c_int) :: c_solver_get_option
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: name(*)
      type(c_ptr), intent(out) :: value
    end function

    function c_solver_set_xml_file(solver, path) bind(c, name='rbamg_solver_set_xml_file')
      import
      integer(c_int) :: c_solver_set_xml_file
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: path(*)
    end function

    function c_solver_set_xml_string(solver, xml) bind(c, name='rbamg_solver_set_xml_string')
      import
      integer(c_int) :: c_solver_set_xml_string
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: xml(*)
    end function

    function c_solver_set_matrix(solver, matrix) bind(c, name='rbamg_solver_set_matrix')
      import
      integer(c_int) :: c_solver_set_matrix
      type(c_ptr), value :: solver
      type(c_matrix), intent(in) :: matrix
    end function

    function c_solver_update_values(solver, values) bind(c, name='rbamg_solver_update_values')
      import
      integer(c_int) :: c_solver_update_values
      type(c_ptr), value :: solver, values
    end function

    function c_solver_set_near_null(solver, count, vectors) &
        bind(c, name='rbamg_solver_set_near_null')
      import
      integer(c_int) :: c_solver_set_near_null
      type(c_ptr), value :: solver, vectors
      integer(c_int), value :: count
    end function

    function c_solver_set_coordinates(solver, dimensions, coordinates) &
        bind(c, name='rbamg_solver_set_coordinates')
      import
      integer(c_int) :: c_solver_set_coordinates
      type(c_ptr), value :: solver, coordinates
      integer(c_int), value :: dimensions
    end function

    function c_solver_set_splitting(solver, is_coarse) bind(c, name='rbamg_solver_set_splitting')
      import
      integer(c_int) :: c_solver_set_splitting
      type(c_ptr), value :: solver, is_coarse
    end function

    function c_solver_set_monitor(solver, monitor, context) bind(c, name='rbamg_solver_set_monitor')
      import
      integer(c_int) :: c_solver_set_monitor
      type(c_ptr), value :: solver, context
      type(c_funptr), value :: monitor
    end function

    function c_solver_setup(solver) bind(c, name='rbamg_solver_setup')
      import
      integer(c_int) :: c_solver_setup
      type(c_ptr), value :: solver
    end function

    function c_solver_solve(solver, count, b, x) bind(c, name='rbamg_solver_solve')
      import
      integer(c_int) :: c_solver_solve
      type(c_ptr), value :: solver, b, x
      integer(c_int), value :: count
    end function

    function c_solver_apply(solver, count, r, z) bind(c, name='rbamg_solver_apply')
      import
      integer(c_int) :: c_solver_apply
      type(c_ptr), value :: solver, r, z
      integer(c_int), value :: count
    end function

    function c_solver_get_statistics(solver, statistics) bind(c, name='rbamg_solver_get_statistics')
      import
      integer(c_int) :: c_solver_get_statistics
      type(c_ptr), value :: solver
      type(c_statistics), intent(out) :: statistics
    end function

    function c_solver_get_level(solver, level, statistics) bind(c, name='rbamg_solver_get_level')
      import
      integer(c_int) :: c_solver_get_level
      type(c_ptr), value :: solver
      integer(c_int), value :: level
      type(rbamg_level_statistics), intent(out) :: statistics
    end function

    function c_solver_export(solver, level, which, matrix) bind(c, name='rbamg_solver_export')
      import
      integer(c_int) :: c_solver_export
      type(c_ptr), value :: solver
      integer(c_int), value :: level, which
      type(c_matrix), intent(out) :: matrix
    end function

    function c_solver_export_splitting(solver, level, is_coarse) &
        bind(c, name='rbamg_solver_export_splitting')
      import
      integer(c_int) :: c_solver_export_splitting
      type(c_ptr), value :: solver
      integer(c_int), value :: level
      integer(c_int), intent(out) :: is_coarse(*)
    end function
  end interface

contains

  function to_c(text)
    character(*), intent(in) :: text
    character(len_trim(text) + 1, kind=c_char) :: to_c
    to_c = trim(text)//c_null_char
  end function

  function from_c(address) result(text)
    type(c_ptr), intent(in) :: address
    character(:), allocatable :: text
    character(kind=c_char), pointer :: letters(:)
    integer :: k
    call c_f_pointer(address, letters, [c_strlen(address)])
    allocate (character(size(letters)) :: text)
    do k = 1, size(letters)
      text(k:k) = letters(k)
    end do
  end function

end module
