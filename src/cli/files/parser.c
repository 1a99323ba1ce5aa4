#include "cli/files/parser.h"

#include "cli/files/number.h"
#include "cli/matrices.h"

#include <math.h>
#include <string.h>

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof(array)[0]))

typedef struct {
  char text[48];
} word;

void rbamg_mm_locate(const rbamg_mm_file *file) {
  const rbamg_message cause = *file->error;
  RBAMG_FAIL(file->error, "%s: line %lld: %.1000s", file->path,
             (long long)rbamg_lines_number(file->lines), cause.text);
}

static bool is_blank(char c) {
  return c == ' ' || (c >= '\t' && c <= '\f');
}

static bool ends_line(char c) {
  return c == '\0' || c == '%';
}

static bool ends_word(char c) {
  return is_blank(c) || c == '\0';
}

static const char *skip_blanks(const char *text) {
  while (is_blank(*text)) {
    text++;
  }
  return text;
}

/* The next word, shortened and safe to print. */
static word take_word(const char **cursor) {
  word result = {{0}};
  size_t length = 0;
  for (*cursor = skip_blanks(*cursor); **cursor && !is_blank(**cursor); ++*cursor) {
    if (length + 1 < sizeof result.text) {
      result.text[length++] = (char)(**cursor > ' ' && **cursor <= '~' ? **cursor : '?');
    }
  }
  return result;
}

/* Compares without regard to case or locale; `name` is in lower case. */
static bool is_named(const char *text, const char *name) {
  for (; *name; text++, name++) {
    if ((*text >= 'A' && *text <= 'Z' ? *text - 'A' + 'a' : *text) != *name) {
      return false;
    }
  }
  return *text == '\0';
}

typedef struct {
  const char *name;
  int value;
} keyword;

static bool take_keyword(rbamg_mm_file *file, const char **cursor, const keyword *keywords,
                         int count, const char *expected, int *value) {
  const word found = take_word(cursor);
  for (int k = 0; k < count; k++) {
    if (is_named(found.text, keywords[k].name)) {
      *value = keywords[k].value;
      return true;
    }
  }
  if (!found.text[0]) {
    return RBAMG_MM_FAIL(file, "the banner ends before %s", expected);
  }
  return RBAMG_MM_FAIL(file, "the banner has \"%s\" in place of %s", found.text, expected);
}

static bool expect_end(rbamg_mm_file *file, const char *cursor, const char *after) {
  if (ends_line(*skip_blanks(cursor))) {
    return true;
  }
  return RBAMG_MM_FAIL(file, "unexpected \"%s\" after %s", take_word(&cursor).text, after);
}

static bool parse_banner(rbamg_mm_file *file, const char *cursor) {
  static const keyword objects[] = {{"matrix", false}, {"vector", true}};
  static const keyword formats[] = {{"coordinate", false}, {"array", true}};
  static const keyword fields[] = {
      {"real", RBAMG_MM_REAL},       {"double", RBAMG_MM_REAL},
      {"integer", RBAMG_MM_INTEGER}, {"unsigned-integer", RBAMG_MM_INTEGER},
      {"complex", RBAMG_MM_COMPLEX}, {"pattern", RBAMG_MM_PATTERN}};
  static const keyword symmetries[] = {{"general", RBAMG_MM_GENERAL},
                                       {"symmetric", RBAMG_MM_SYMMETRIC},
                                       {"skew-symmetric", RBAMG_MM_SKEW},
                                       {"hermitian", RBAMG_MM_HERMITIAN}};
  int object = 0, format = 0, field = 0, symmetry = 0;
  if (!take_keyword(file, &cursor, objects, COUNT_OF(objects), "the object (matrix or vector)",
                    &object) ||
      !take_keyword(file, &cursor, formats, COUNT_OF(formats), "the format (coordinate or array)",
                    &format) ||
      !take_keyword(file, &cursor, fields, COUNT_OF(fields),
                    "the field (real, integer, complex or pattern)", &field) ||
      !take_keyword(file, &cursor, symmetries, COUNT_OF(symmetries),
                    "the symmetry (general, symmetric, skew-symmetric or hermitian)", &symmetry)) {
    return false;
  }
  file->is_vector = object;
  file->is_array = format;
  file->field = (rbamg_mm_field)field;
  file->symmetry = (rbamg_mm_symmetry)symmetry;
  if (file->field == RBAMG_MM_PATTERN && (file->is_array || file->symmetry == RBAMG_MM_SKEW)) {
    return RBAMG_MM_FAIL(file, "a pattern has no values, so it cannot be %s",
                         file->is_array ? "an array" : "skew-symmetric");
  }
  return expect_end(file, cursor, "the banner");
}

/* Blank lines and comments may come before the banner. */
static bool read_banner(rbamg_mm_file *file) {
  for (;;) {
    const char *line = NULL;
    if (!rbamg_lines_next(file->lines, &line)) {
      return false;
    }
    if (!line && rbamg_lines_number(file->lines) == 0) {
      return RBAMG_FAIL(file->error, "%s: the file is empty", file->path);
    }
    if (!line || !ends_line(*skip_blanks(line))) {
      return RBAMG_MM_FAIL(file, "no Matrix Market banner; the file must start, in plain ASCII "
                                 "with ordinary spaces, with a line such "
                                 "as \"%%%%MatrixMarket matrix coordinate real general\"");
    }
    line += strspn(line, "% \t\f\v");
    if (is_named(take_word(&line).text, "matrixmarket")) {
      return parse_banner(file, line);
    }
  }
}

/* The next line that is neither blank nor a comment, or NULL. */
static bool next_content(rbamg_mm_file *file, const char **line) {
  do {
    if (!rbamg_lines_next(file->lines, line)) {
      return false;
    }
  } while (*line && ends_line(*skip_blanks(*line)));
  return true;
}

static bool refuse_word(rbamg_mm_file *file, const char *cursor, const char *what,
                        const char *kind) {
  if (ends_line(*cursor)) {
    return RBAMG_MM_FAIL(file, "the %s is missing", what);
  }
  const word found = take_word(&cursor);
  const char *hint = "";
  if (strpbrk(found.text, ",;")) {
    hint = "; write decimals with a point and separate numbers with spaces";
  } else if (strchr(found.text, '?')) {
    hint = "; each ? stands for a byte that is not printable ASCII";
  }
  return RBAMG_MM_FAIL(file, "the %s \"%s\" is not %s%s", what, found.text, kind, hint);
}

/* Programs that hold indices as doubles write 3.0 or 3.000e+00. */
static bool take_count(rbamg_mm_file *file, const char **cursor, const char *what, int64_t *value) {
  const char *start = skip_blanks(*cursor);
  *cursor = rbamg_parse_count(start, value);
  if (*cursor && ends_word(**cursor)) {
    return true;
  }
  double real = 0;
  *cursor = rbamg_parse_real(start, &real);
  if (*cursor && ends_word(**cursor) && real >= 0 && real < 0x1p53 && real == floor(real)) {
    *value = (int64_t)real;
    return true;
  }
  refuse_word(file, start, what, "a whole number from 0 up");
  return false;
}

static bool take_unusual_index(rbamg_mm_file *file, const char **cursor, const char *what,
                               int64_t size, int32_t *index) {
  const char *start = *cursor;
  int64_t value = 0;
  if (!take_count(file, cursor, what, &value)) {
    return false;
  }
  if (value < 1 || value > size) {
    return RBAMG_MM_FAIL(file, "the %s %s is out of the range 1 to %lld%s", what,
                         take_word(&start).text, (long long)size,
                         value == 0 ? "; Matrix Market counts from 1" : "");
  }
  *index = (int32_t)(value - 1);
  return true;
}

/* The plain case, kept small enough to inline: reading speed depends on it. */
static inline bool take_index(rbamg_mm_file *file, const char **cursor, const char *what,
                              int64_t size, int32_t *index) {
  int64_t value = 0;
  const char *end = rbamg_parse_count(skip_blanks(*cursor), &value);
  if (!end || *end != ' ' || value < 1 || value > size) {
    return take_unusual_index(file, cursor, what, size, index);
  }
  *cursor = end + 1;
  *index = (int32_t)(value - 1);
  return true;
}

static inline bool take_value(rbamg_mm_file *file, const char **cursor, const char *what,
                              double *value) {
  const char *start = skip_blanks(*cursor);
  *cursor = rbamg_parse_real(start, value);
  if (!*cursor || !ends_word(**cursor) || !isfinite(*value)) {
    refuse_word(file, start, what, "a finite number (NaN and Inf are refused)");
    return false;
  }
  if (file->field == RBAMG_MM_INTEGER && *value != floor(*value)) {
    return refuse_word(file, start, what, "an integer, as the banner says");
  }
  return true;
}

static int64_t array_entries(const rbamg_mm_file *file) {
  if (file->symmetry == RBAMG_MM_GENERAL) {
    return file->rows * file->cols;
  }
  return file->rows * (file->rows + (file->symmetry == RBAMG_MM_SKEW ? -1 : 1)) / 2;
}

static bool read_sizes(rbamg_mm_file *file) {
  const char *cursor = NULL;
  if (!next_content(file, &cursor)) {
    return false;
  }
  if (!cursor) {
    return RBAMG_MM_FAIL(file, "the file ends before its size line");
  }
  file->cols = 1;
  if (!take_count(file, &cursor, "number of rows", &file->rows) ||
      (!file->is_vector && !take_count(file, &cursor, "number of columns", &file->cols)) ||
      (!file->is_array && !take_count(file, &cursor, "number of entries", &file->promised)) ||
      !expect_end(file, cursor, "the sizes")) {
    return false;
  }
  if (file->rows > INT32_MAX || file->cols > INT32_MAX) {
    return RBAMG_MM_FAIL(file, "the header promises more rows or columns than the limit of %d",
                         INT32_MAX);
  }
  if (file->symmetry != RBAMG_MM_GENERAL && file->rows != file->cols) {
    return RBAMG_MM_FAIL(file, "a matrix with symmetry must be square, and this is %lld x %lld",
                         (long long)file->rows, (long long)file->cols);
  }
  if (file->is_array) {
    file->promised = array_entries(file);
  }
  /* An entry takes at least a digit and a line end. */
  if (file->promised > rbamg_lines_size_bound(file->lines) / 2) {
    return RBAMG_MM_FAIL(file, "the header promises %lld entries, more than the file can hold",
                         (long long)file->promised);
  }
  return true;
}

bool rbamg_mm_open(rbamg_mm_file *file, const char *path, rbamg_message *error) {
  *file = (rbamg_mm_file){.path = path, .error = error, .lines = rbamg_lines_open(path, error)};
  return file->lines && read_banner(file) && read_sizes(file);
}

void rbamg_mm_close(rbamg_mm_file *file) {
  if (file->lines) {
    rbamg_lines_close(file->lines);
  }
  free(file->positions);
  free(file->values);
}

static bool append(rbamg_mm_file *file, rbamg_mm_position position, const double value[2]) {
  const int64_t width = rbamg_doubles_per_value(file->field == RBAMG_MM_COMPLEX);
  if (file->count == file->capacity) {
    const int64_t doubled = 2 * file->capacity + 1024;
    file->capacity = doubled < file->promised ? doubled : file->promised;
    void *positions = realloc(file->positions, (size_t)file->capacity * sizeof position);
    file->positions = positions ? positions : file->positions;
    void *values = realloc(file->values, (size_t)(file->capacity * width) * sizeof(double));
    file->values = values ? values : file->values;
    if (!positions || !values) {
      return RBAMG_MM_FAIL(file, "out of memory");
    }
  }
  file->positions[file->count] = position;
  file->values[file->count * width] = value[0];
  file->values[file->count * width + width - 1] = value[width - 1];
  file->count++;
  return true;
}

/* An array's position comes in; a coordinate file's goes out. */
static bool parse_entry(rbamg_mm_file *file, const char *cursor, rbamg_mm_position *position,
                        double value[2]) {
  static const char *const last_part[] = {"the value of a real entry",
                                          "the value of an integer entry", "the imaginary part",
                                          "the indices of a pattern entry"};
  if (!file->is_array && (!take_index(file, &cursor, "row index", file->rows, &position->row) ||
                          (!file->is_vector && !take_index(file, &cursor, "column index",
                                                           file->cols, &position->column)))) {
    return false;
  }
  if ((file->field != RBAMG_MM_PATTERN && !take_value(file, &cursor, "value", &value[0])) ||
      (file->field == RBAMG_MM_COMPLEX &&
       !take_value(file, &cursor, "imaginary part", &value[1])) ||
      (*cursor && !expect_end(file, cursor, last_part[file->field]))) {
    return false;
  }
  if (position->row == position->column) {
    if (file->symmetry == RBAMG_MM_SKEW && (value[0] != 0 || value[1] != 0)) {
      return RBAMG_MM_FAIL(file, "the diagonal of a skew-symmetric matrix must be zero");
    }
    if (file->symmetry == RBAMG_MM_HERMITIAN && fabs(value[1]) > 1e-14 * fabs(value[0])) {
      return RBAMG_MM_FAIL(file, "the diagonal of a Hermitian matrix must be real");
    }
  }
  return true;
}

static int32_t first_array_row(const rbamg_mm_file *file, int32_t column) {
  return file->symmetry == RBAMG_MM_GENERAL ? 0 : column + (file->symmetry == RBAMG_MM_SKEW);
}

static int compare_keys(const void *left, const void *right) {
  const uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
  return (a > b) - (a < b);
}

/* Symmetric storage may use both triangles, but a mirrored pair could mean one value or the sum. */
static bool refuse_mirrored_pairs(rbamg_mm_file *file, int64_t mixed_from_line) {
  uint64_t *keys = rbamg_zeros(file->count, sizeof *keys);
  if (!keys) {
    return RBAMG_MM_FAIL(file, "out of memory");
  }
  for (int64_t k = 0; k < file->count; k++) {
    const uint64_t i = (uint64_t)file->positions[k].row, j = (uint64_t)file->positions[k].column;
    keys[k] = i < j ? j << 32 | i << 1 | 1 : i << 32 | j << 1;
  }
  qsort(keys, (size_t)file->count, sizeof *keys, compare_keys);
  bool unique = true;
  for (int64_t k = 1; k < file->count && unique; k++) {
    if ((keys[k] ^ keys[k - 1]) == 1) {
      const long long i = (long long)(keys[k] >> 32) + 1, j = ((uint32_t)keys[k] >> 1) + 1LL;
      unique = RBAMG_FAIL(file->error,
                          "%s: line %lld: entries in both triangles from here on, with both "
                          "(%lld, %lld) and (%lld, %lld); under a banner with symmetry that is "
                          "ambiguous: store one triangle, or declare the matrix general",
                          file->path, (long long)mixed_from_line, i, j, j, i);
    }
  }
  free(keys);
  return unique;
}

bool rbamg_mm_read_entries(rbamg_mm_file *file) {
  rbamg_mm_position position = {first_array_row(file, 0), 0};
  bool has_lower = false, has_upper = false;
  int64_t mixed_from_line = 0;
  const char *line = NULL;
  for (int64_t found = 0; found < file->promised; found++) {
    double value[2] = {1, 0};
    if (!next_content(file, &line)) {
      return false;
    }
    if (!line) {
      return RBAMG_MM_FAIL(file, "the file ends after %lld of the %lld entries that it promises",
                           (long long)found, (long long)file->promised);
    }
    if (!parse_entry(file, line, &position, value)) {
      return false;
    }
    if ((!file->is_array || value[0] != 0 || value[1] != 0) && !append(file, position, value)) {
      return false;
    }
    has_lower |= position.row > position.column;
    has_upper |= position.row < position.column;
    if (!mixed_from_line && has_lower && has_upper) {
      mixed_from_line = rbamg_lines_number(file->lines);
    }
    if (file->is_array && ++position.row == file->rows) {
      position.row = first_array_row(file, ++position.column);
    }
  }
  if (!next_content(file, &line)) {
    return false;
  }
  if (line) {
    return RBAMG_MM_FAIL(file, "more entries than the %lld that the header promises",
                         (long long)file->promised);
  }
  return file->symmetry == RBAMG_MM_GENERAL || !mixed_from_line ||
         refuse_mirrored_pairs(file, mixed_from_line);
}
