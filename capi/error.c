#include "error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static _Thread_local char error_text[2048];

const char *rbamg_error_text(void) {
  return error_text;
}

rbamg_status rbamg_fail(rbamg_status status, const char *format, ...) {
  /* An argument may be the last text itself. */
  char text[sizeof error_text] = "";
  va_list arguments;
  va_start(arguments, format);
  /* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): a false report of clang-tidy 14 */
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  memcpy(error_text, text, sizeof text);
  return status;
}

rbamg_status rbamg_first_failure(MPI_Comm comm, rbamg_status status) {
  int rank = 0;
  int size = 0;
  MPI_Comm_rank(comm, &rank);
  MPI_Comm_size(comm, &size);
  int first = status == RBAMG_SUCCESS ? size : rank;
  MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, comm);
  if (first == size) {
    return RBAMG_SUCCESS;
  }
  int code = (int)status;
  MPI_Bcast(&code, 1, MPI_INT, first, comm);
  MPI_Bcast(error_text, (int)sizeof error_text, MPI_CHAR, first, comm);
  return (rbamg_status)code;
}
