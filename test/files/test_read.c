#include "scratch.h"

#include "cli/files/lines.h"

#include <zlib.h>

#define BANNER "%%MatrixMarket matrix "
#define GENERAL BANNER "coordinate real general\n"

static const char plain[] = GENERAL "% comment\n2 2 3\n1 1 4\n2 1 -0.1\n2 2 250\n";
static const double plain_values[] = {4, 0, -0.1, 250};

static const char *put(const char *text) {
  put_bytes("a.mtx", text, strlen(text));
  return "a.mtx";
}

static void put_gzip(const char *path, const char *mode, const void *bytes, size_t count) {
  gzFile file = gzopen(path, mode);
  assert_int_equal(gzwrite(file, bytes, (unsigned)count), count);
  assert_int_equal(gzclose(file), Z_OK);
}

static void reads_every_field_and_symmetry(void **state) {
  (void)state;
  static const struct {
    const char *text;
    bool is_complex;
    double values[8];
  } cases[] = {
      {BANNER "coordinate integer general\n2 2 3\n1 2 -3\n2 1 5\n1 2 1\n", false, {0, -2, 5, 0}},
      {BANNER "coordinate pattern symmetric\n2 2 2\n1 1\n2 1\n", false, {1, 1, 1, 0}},
      {BANNER "coordinate real symmetric\n2 2 2\n1 2 3\n2 2 4\n", false, {0, 3, 3, 4}},
      {BANNER "coordinate real hermitian\n2 2 1\n2 1 3\n", false, {0, 3, 3, 0}},
      {BANNER "coordinate real skew-symmetric\n2 2 1\n2 1 3\n", false, {0, -3, 3, 0}},
      {BANNER "coordinate complex general\n2 2 1\n1 2 3 4\n", true, {0, 0, 3, 4, 0, 0, 0, 0}},
      {BANNER "coordinate complex symmetric\n2 2 1\n2 1 3 4\n", true, {0, 0, 3, 4, 3, 4, 0, 0}},
      {BANNER "coordinate complex hermitian\n2 2 1\n2 1 3 4\n", true, {0, 0, 3, -4, 3, 4, 0, 0}},
      {BANNER "array real general\n2 2\n1\n2\n0\n4\n", false, {1, 0, 2, 4}},
      {BANNER "array integer symmetric\n2 2\n1\n2\n3\n", false, {1, 2, 2, 3}},
      {BANNER "array real skew-symmetric\n2 2\n7\n", false, {0, -7, 7, 0}},
      {BANNER "array complex skew-symmetric\n2 2\n3 4\n", true, {0, 0, -3, -4, 3, 4, 0, 0}},
      {BANNER "array complex hermitian\n2 2\n1 0\n2 3\n4 0\n", true, {1, 0, 2, -3, 2, 3, 4, 0}}};
  for (size_t k = 0; k < sizeof cases / sizeof cases[0]; k++) {
    assert_file_holds(put(cases[k].text), 2, 2, cases[k].is_complex, cases[k].values);
  }
  assert_file_holds(put(BANNER "coordinate real symmetric\n3 3 2\n1 2 5\n3 2 6\n"), 3, 3, false,
                    (const double[]){0, 5, 0, 5, 0, 6, 0, 6, 0});
  assert_file_holds(put("%%MatrixMarket vector coordinate real general\n3 1\n2 5\n"), 3, 1, false,
                    (const double[]){0, 5, 0});
}

static void reads_files_as_people_write_them(void **state) {
  (void)state;
  const char *texts[] = {
      "%%matrixmarket MATRIX Coordinate REAL General\n2 2 3\n1 1 4\n2 1 -.1\n2 2 250",
      "\xef\xbb\xbf" GENERAL "% caf\xe9\n2 2 3\n1 1 4\n2 1 -0.1\n2 2 250\n\x1a",
      BANNER "coordinate real general\r\n2 2 3\r\n1 1 4\r\n2 1 -0.1\r\n2 2 250\r\n",
      BANNER "coordinate real general\r2 2 3\r1 1 4\r2 1 -0.1\r2 2 250\r",
      "\n% title\n " GENERAL "\n 2\t2 3 \n\n1\t1\t4 % why\n% more\n2 1 -1.0D-01\n2 2 +2.5d2\n\n\n",
      GENERAL "2 2 3\n1.0 1.000e+00 4\n+2 01 -0.1\n2 2 250\n"};
  for (size_t k = 0; k < sizeof texts / sizeof texts[0]; k++) {
    assert_file_holds(put(texts[k]), 2, 2, false, plain_values);
  }
}

static void reads_wide_encodings_plain_and_compressed(void **state) {
  (void)state;
  for (unsigned variant = 0; variant < 8; variant++) {
    const size_t width = variant & 1 ? 4 : 2;
    const bool big_endian = variant & 2, marked = variant & 4;
    unsigned char bytes[4 * sizeof plain];
    size_t count = 0;
    for (size_t at = !marked; at < sizeof plain; at++) {
      const uint32_t unit = at == 0                           ? 0xfeff
                            : plain[at - 1] == 'c' && at > 45 ? 0x0a0d
                                                              : (uint32_t)plain[at - 1];
      for (size_t k = 0; k < width; k++) {
        bytes[count++] = (unsigned char)(unit >> 8 * (big_endian ? width - 1 - k : k));
      }
    }
    put_bytes("wide.mtx", bytes, count);
    assert_file_holds("wide.mtx", 2, 2, false, plain_values);
    put_gzip("wide.mtx", "wb", bytes, count);
    assert_file_holds("wide.mtx", 2, 2, false, plain_values);
    put_bytes("wide.mtx", bytes, count - 1);
    assert_file_refused("wide.mtx", "", "inside a character");
  }
}

static void checks_gzip_to_its_end(void **state) {
  (void)state;
  put_gzip("a.gz", "wb", plain, 20);
  put_gzip("a.gz", "ab", plain + 20, sizeof plain - 21);
  assert_file_holds("a.gz", 2, 2, false, plain_values);
  struct stat status;
  assert_int_equal(stat("a.gz", &status), 0);
  assert_int_equal(truncate("a.gz", status.st_size - 3), 0);
  assert_file_refused("a.gz", "", "damaged gzip");
}

/* Three bytes a line put a CRLF across some boundary of the reader's chunks. */
static void counts_lines_across_chunks(void **state) {
  (void)state;
  FILE *file = fopen("long.mtx", "wb");
  fputs(BANNER "array real general\r\n100001 1\r\n", file);
  for (int k = 0; k < 100000; k++) {
    fputs("1\r\n", file);
  }
  fputs("x\r\n", file);
  assert_int_equal(fclose(file), 0);
  assert_file_refused("long.mtx", "line 100003:", "\"x\"");
}

static void names_the_line_and_the_cause(void **state) {
  (void)state;
  static const char *const cases[][3] = {
      {"", "", "empty"},
      {"2 2 1\n1 1 1\n", "line 1:", "no Matrix Market banner"},
      {BANNER "coordinate real\n1 1 1\n1 1 1\n", "line 1:", "ends before the symmetry"},
      {BANNER "coordinate quaternion general\n", "line 1:", "\"quaternion\""},
      {BANNER "array pattern general\n1 1\n", "line 1:", "pattern"},
      {GENERAL "% only this\n", "line 2:", "size line"},
      {GENERAL "2 2\n1 1 1\n", "line 2:", "number of entries is missing"},
      {GENERAL "-2 2 1\n1 1 1\n", "line 2:", "\"-2\""},
      {GENERAL "2 2 1\n0 1 1\n", "line 3:", "counts from 1"},
      {GENERAL "2 2 1\n1 4294967297 1\n", "line 3:", "column index 4294967297"},
      {GENERAL "2 2 1\n1.5 1 1\n", "line 3:", "\"1.5\""},
      {GENERAL "2 2 1\n1 1\n", "line 3:", "value is missing"},
      {GENERAL "2 2 1\n1 1 1 0\n", "line 3:", "unexpected \"0\""},
      {GENERAL "2 2 1\n1 1 1,5\n", "line 3:", "with a point"},
      {GENERAL "2 2 1\n1 1 50%\n", "line 3:", "\"50%\""},
      {GENERAL "2 2 1\n1 1 \xe2\x88\x92"
               "1\n",
       "line 3:", "ASCII"},
      {GENERAL "2 2 1\n1 1 NaN\n", "line 3:", "finite"},
      {GENERAL "2 2 1\n1 1 1e999\n", "line 3:", "finite"},
      {GENERAL "2 2 2\n1 1 1\n", "line 3:", "1 of the 2"},
      {GENERAL "2 2 1\n1 1 1\n2 2 1\n", "line 4:", "more entries"},
      {BANNER "coordinate integer general\n1 1 1\n1 1 0.5\n", "line 3:", "integer"},
      {BANNER "coordinate complex general\n1 1 1\n1 1 1\n", "line 3:", "imaginary part"},
      {BANNER "coordinate real symmetric\n2 3 1\n1 1 1\n", "line 2:", "square"},
      {BANNER "coordinate real symmetric\n2 2 2\n2 1 1\n1 2 1\n", "line 4:", "(2, 1) and (1, 2)"},
      {BANNER "coordinate real skew-symmetric\n1 1 1\n1 1 1\n", "line 3:", "must be zero"},
      {BANNER "coordinate complex hermitian\n1 1 1\n1 1 1 1\n", "line 3:", "must be real"},
      {"BZh91AY&SY", "", "bzip2"}};
  for (size_t k = 0; k < sizeof cases / sizeof cases[0]; k++) {
    assert_file_refused(put(cases[k][0]), cases[k][1], cases[k][2]);
  }
  put_bytes("a.mtx", plain, sizeof plain);
  assert_file_refused("a.mtx", "line 7:", "zero byte");
  assert_file_refused("absent.mtx", "", "No such file");
  assert_file_refused(".", "", "directory");
}

static void refuses_promises_at_the_header(void **state) {
  (void)state;
  assert_file_refused(put(GENERAL "9 9 4000000000\n1 1 1\n"), "line 2:", "file can hold");
  assert_file_refused(put(BANNER "array real general\n2000000000 2000000000\n1\n"),
                      "line 2:", "file can hold");
  assert_file_refused(put(GENERAL "2000000000 2000000000 1\n1 1 1\n"), "line 2:", "empty rows");
  assert_file_refused(put(GENERAL "99999999999999999999 1 1\n1 1 1\n"), "line 2:", "limit");
  const char promise[] = GENERAL "9 9 4000000000\n1 1 1\n";
  put_gzip("a.gz", "wb", promise, sizeof promise - 1);
  assert_file_refused("a.gz", "line 2:", "file can hold");

  rbamg_message error;
  rbamg_dense dense;
  assert_false(rbamg_read_dense(put(GENERAL "2 2000000000 1\n1 1 1\n"), 2, &dense, &error));
  assert_mentions(&error, "implied zeros");
}

static void refuses_an_endless_line(void **state) {
  (void)state;
  static char line[2 * RBAMG_MAX_LINE_BYTES];
  memset(line, '%', sizeof line);
  put_bytes("a.mtx", line, sizeof line);
  assert_file_refused("a.mtx", "line 1:", "longer than the limit");
}

static void fits_vectors_to_the_rows_needed(void **state) {
  (void)state;
  rbamg_message error;
  rbamg_dense dense;
  put(BANNER "array real general\n1 3\n1\n2\n3\n");
  assert_true(rbamg_read_dense("a.mtx", 3, &dense, &error));
  assert_true(dense.rows == 3 && dense.cols == 1 && dense.values[2] == 3);
  rbamg_dense_free(&dense);
  assert_false(rbamg_read_dense("a.mtx", 4, &dense, &error));
  assert_mentions(&error, "a.mtx: line 2: the size is 1 x 3, but 4 rows");
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(reads_every_field_and_symmetry),
                                     cmocka_unit_test(reads_files_as_people_write_them),
                                     cmocka_unit_test(reads_wide_encodings_plain_and_compressed),
                                     cmocka_unit_test(checks_gzip_to_its_end),
                                     cmocka_unit_test(counts_lines_across_chunks),
                                     cmocka_unit_test(names_the_line_and_the_cause),
                                     cmocka_unit_test(refuses_promises_at_the_header),
                                     cmocka_unit_test(refuses_an_endless_line),
                                     cmocka_unit_test(fits_vectors_to_the_rows_needed)};
  return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
