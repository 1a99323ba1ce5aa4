/* Assembles the entries of a file into a sparse or a dense matrix. */
#include "cli/files/matrix_market.h"
#include "cli/files/parser.h"

/* Empty rows and implied zeros cost memory and no bytes of the file, so they have a limit. */
enum { MAX_UNSTORED = 1 << 20, MAX_UNSTORED_COLUMNS = 64 };

static bool is_mirrored(const rbamg_mm_file *file, int64_t entry) {
  return file->symmetry != RBAMG_MM_GENERAL &&
         file->positions[entry].row != file->positions[entry].column;
}

/* The sign that the real (0) or imaginary (1) part takes across the diagonal. */
static double mirror_sign(const rbamg_mm_file *file, int64_t part) {
  return file->symmetry == RBAMG_MM_SKEW || (file->symmetry == RBAMG_MM_HERMITIAN && part) ? -1 : 1;
}

/* The most positions that the promised entries can fill. */
static int64_t reach(const rbamg_mm_file *file) {
  return file->promised * (file->symmetry == RBAMG_MM_GENERAL ? 1 : 2);
}

static bool check_sparse_header(rbamg_mm_file *file) {
  if (file->rows - MAX_UNSTORED > reach(file)) {
    return RBAMG_MM_FAIL(file,
                         "the header promises %lld rows and %lld entries, which leaves more empty "
                         "rows than the limit of %d",
                         (long long)file->rows, (long long)file->promised, MAX_UNSTORED);
  }
  return true;
}

/* A counting sort by row. */
static bool assemble_sparse(const rbamg_mm_file *file, rbamg_global_rows *matrix) {
  const int64_t width = rbamg_doubles_per_value(matrix->is_complex);
  int64_t total = file->count;
  for (int64_t k = 0; k < file->count; k++) {
    total += is_mirrored(file, k);
  }
  matrix->offsets = rbamg_zeros(file->rows + 2, sizeof(int64_t));
  matrix->columns = rbamg_zeros(total, sizeof(int64_t));
  matrix->values = rbamg_zeros(total * width, sizeof(double));
  if (!matrix->offsets || !matrix->columns || !matrix->values) {
    rbamg_global_rows_free(matrix);
    return RBAMG_FAIL(file->error, "%s: out of memory", file->path);
  }
  /* next[row] starts where the row begins and ends where the next one does. */
  int64_t *next = matrix->offsets + 1;
  for (int64_t k = 0; k < file->count; k++) {
    next[file->positions[k].row + 1]++;
    if (is_mirrored(file, k)) {
      next[file->positions[k].column + 1]++;
    }
  }
  for (int64_t row = 0; row < file->rows; row++) {
    next[row + 1] += next[row];
  }
  for (int64_t k = 0; k < file->count; k++) {
    const rbamg_mm_position at = file->positions[k];
    for (int mirror = 0; mirror <= is_mirrored(file, k); mirror++) {
      const int64_t slot = next[mirror ? at.column : at.row]++;
      matrix->columns[slot] = mirror ? at.row : at.column;
      for (int64_t part = 0; part < width; part++) {
        matrix->values[slot * width + part] =
            (mirror ? mirror_sign(file, part) : 1) * file->values[k * width + part];
      }
    }
  }
  return true;
}

bool rbamg_read_sparse(const char *path, rbamg_global_rows *matrix, rbamg_message *error) {
  rbamg_mm_file file;
  bool done = rbamg_mm_open(&file, path, error) && check_sparse_header(&file) &&
              rbamg_mm_read_entries(&file);
  *matrix = (rbamg_global_rows){
      .rows = file.rows, .cols = file.cols, .is_complex = file.field == RBAMG_MM_COMPLEX};
  done = done && assemble_sparse(&file, matrix);
  rbamg_mm_close(&file);
  return done;
}

static bool check_dense_header(rbamg_mm_file *file, int64_t rows) {
  if (rows >= 0 && file->rows != rows && !(file->rows == 1 && file->cols == rows)) {
    return RBAMG_MM_FAIL(file, "the size is %lld x %lld, but %lld rows are needed",
                         (long long)file->rows, (long long)file->cols, (long long)rows);
  }
  const int64_t limit = MAX_UNSTORED + (rows > 0 ? rows * MAX_UNSTORED_COLUMNS : 0);
  if (file->rows * file->cols - limit > reach(file)) {
    return RBAMG_MM_FAIL(file,
                         "the header promises %lld x %lld values and %lld entries, which leaves "
                         "more implied zeros than the limit of %lld; use the array format",
                         (long long)file->rows, (long long)file->cols, (long long)file->promised,
                         (long long)limit);
  }
  return true;
}

static bool assemble_dense(const rbamg_mm_file *file, rbamg_dense *matrix) {
  const int64_t width = rbamg_doubles_per_value(matrix->is_complex);
  matrix->values = rbamg_zeros(file->rows * file->cols, (size_t)width * sizeof(double));
  if (!matrix->values) {
    return RBAMG_FAIL(file->error, "%s: out of memory", file->path);
  }
  for (int64_t k = 0; k < file->count; k++) {
    const rbamg_mm_position at = file->positions[k];
    for (int64_t part = 0; part < width; part++) {
      const double value = file->values[k * width + part];
      matrix->values[(at.column * file->rows + at.row) * width + part] += value;
      if (is_mirrored(file, k)) {
        matrix->values[(at.row * file->rows + at.column) * width + part] +=
            mirror_sign(file, part) * value;
      }
    }
  }
  return true;
}

bool rbamg_read_dense(const char *path, int64_t rows, rbamg_dense *matrix, rbamg_message *error) {
  rbamg_mm_file file;
  bool done = rbamg_mm_open(&file, path, error) && check_dense_header(&file, rows) &&
              rbamg_mm_read_entries(&file);
  const bool transposed = rows >= 0 && file.rows != rows;
  *matrix = (rbamg_dense){.rows = transposed ? file.cols : file.rows,
                          .cols = transposed ? file.rows : file.cols,
                          .is_complex = file.field == RBAMG_MM_COMPLEX};
  done = done && assemble_dense(&file, matrix);
  rbamg_mm_close(&file);
  return done;
}
