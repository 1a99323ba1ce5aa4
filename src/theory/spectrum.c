#include "theory/spectrum.h"

#include "theory/product.h"
#include "theory/storage.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* Moduli this close, relative to the largest, are taken as equal. */
static const double tie_tolerance = 1e-10;

/* The n eigenvalues as LAPACK returns them: complex numbers, or n real and n imaginary parts. */
static rbamg_dense_matrix eigenvalue_storage(rbamg_dense_arena *arena, rbamg_dense_matrix a) {
  return rbamg_dense_zeros(arena, a.rows, a.is_complex ? 1 : 2, a.is_complex);
}

static double modulus(rbamg_dense_matrix eigenvalues, int i) {
  return hypot(rbamg_dense_real(eigenvalues, i, 0), eigenvalues.is_complex
                                                        ? rbamg_dense_imaginary(eigenvalues, i, 0)
                                                        : rbamg_dense_real(eigenvalues, i, 1));
}

static int descending(const void *left, const void *right) {
  const double a = *(const double *)left;
  const double b = *(const double *)right;
  return (a < b) - (a > b);
}

static rbamg_dense_matrix sorted_moduli(rbamg_dense_arena *arena, rbamg_dense_matrix eigenvalues) {
  const rbamg_dense_matrix moduli = rbamg_dense_zeros(arena, eigenvalues.rows, 1, false);
  for (int i = 0; i < moduli.rows; i++) {
    moduli.values[i] = modulus(eigenvalues, i);
  }
  if (moduli.rows > 0) {
    qsort(moduli.values, (size_t)moduli.rows, sizeof(double), descending);
  }
  return moduli;
}

static bool require_operator(rbamg_dense_arena *arena, rbamg_dense_matrix a) {
  return rbamg_dense_require_shape(arena, a, a.rows, a.rows, "the operator") &&
         rbamg_dense_require_finite(arena, a, "the operator");
}

rbamg_dense_matrix rbamg_dense_moduli(rbamg_dense_arena *arena, rbamg_dense_matrix a) {
  const int n = a.rows;
  const size_t mark = rbamg_dense_mark(arena);
  const rbamg_dense_matrix work = rbamg_dense_copy(arena, a);
  const rbamg_dense_matrix w = eigenvalue_storage(arena, a);
  if (require_operator(arena, a) && n > 0) {
    const lapack_int info = a.is_complex
                                ? LAPACKE_zgeev(LAPACK_COL_MAJOR, 'N', 'N', n, complex_values(work),
                                                n, complex_values(w), NULL, 1, NULL, 1)
                                : LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', 'N', n, work.values, n,
                                                w.values, w.values + n, NULL, 1, NULL, 1);
    lapack_succeeded(arena, info, "the eigenvalue iteration");
  }
  return rbamg_dense_keep(arena, mark, sorted_moduli(arena, w));
}

/* Frees the column of sizes, and returns its first. */
static double largest(rbamg_dense_arena *arena, size_t mark, rbamg_dense_matrix sizes) {
  const double first = sizes.rows > 0 ? sizes.values[0] : 0;
  rbamg_dense_rewind(arena, mark);
  return rbamg_dense_failed(arena) ? NAN : first;
}

double rbamg_dense_spectral_radius(rbamg_dense_arena *arena, rbamg_dense_matrix a) {
  const size_t mark = rbamg_dense_mark(arena);
  return largest(arena, mark, rbamg_dense_moduli(arena, a));
}

double rbamg_dense_norm2(rbamg_dense_arena *arena, rbamg_dense_matrix a) {
  const size_t mark = rbamg_dense_mark(arena);
  const int count = a.rows < a.columns ? a.rows : a.columns;
  const rbamg_dense_matrix work = rbamg_dense_copy(arena, a);
  const rbamg_dense_matrix s = rbamg_dense_zeros(arena, count, 2, false);
  if (rbamg_dense_require_finite(arena, a, "the operator") && count > 0) {
    const lapack_int info =
        a.is_complex
            ? LAPACKE_zgesvd(LAPACK_COL_MAJOR, 'N', 'N', a.rows, a.columns, complex_values(work),
                             a.rows, s.values, NULL, 1, NULL, 1, s.values + count)
            : LAPACKE_dgesvd(LAPACK_COL_MAJOR, 'N', 'N', a.rows, a.columns, work.values, a.rows,
                             s.values, NULL, 1, NULL, 1, s.values + count);
    lapack_succeeded(arena, info, "the singular value iteration");
  }
  return largest(arena, mark, s);
}

rbamg_dense_matrix rbamg_dense_outside_span(rbamg_dense_arena *arena, rbamg_dense_matrix u,
                                            rbamg_dense_matrix v) {
  const size_t mark = rbamg_dense_mark(arena);
  const rbamg_dense_matrix inside =
      rbamg_dense_multiply3(arena, v, rbamg_dense_adjoint(arena, v), u);
  return rbamg_dense_keep(arena, mark, rbamg_dense_subtract(arena, u, inside));
}

double rbamg_dense_subspace_distance(rbamg_dense_arena *arena, rbamg_dense_matrix u,
                                     rbamg_dense_matrix v) {
  const size_t mark = rbamg_dense_mark(arena);
  const double sine = rbamg_dense_norm2(arena, rbamg_dense_outside_span(arena, u, v));
  rbamg_dense_rewind(arena, mark);
  return sine > 1 ? 1 : sine;
}

static void decompose(rbamg_dense_arena *arena, rbamg_dense_matrix s, rbamg_dense_matrix u,
                      rbamg_dense_matrix w) {
  const int n = s.rows;
  lapack_int sorted = 0;
  const lapack_int info =
      s.is_complex ? LAPACKE_zgees(LAPACK_COL_MAJOR, 'V', 'N', NULL, n, complex_values(s), n,
                                   &sorted, complex_values(w), complex_values(u), n)
                   : LAPACKE_dgees(LAPACK_COL_MAJOR, 'V', 'N', NULL, n, s.values, n, &sorted,
                                   w.values, w.values + n, u.values, n);
  lapack_succeeded(arena, info, "the Schur decomposition");
}

/* Moves the schur->slow largest eigenvalues to the front, and returns how many moved: one more
 * where a real form would not part a conjugate pair. */
static int move_slow_to_front(rbamg_dense_arena *arena, const rbamg_dense_schur *schur,
                              rbamg_dense_matrix w) {
  const rbamg_dense_matrix s = schur->form;
  const int n = s.rows;
  lapack_logical *selected = rbamg_dense_allocate(arena, (size_t)n, sizeof *selected);
  const rbamg_dense_matrix work = rbamg_dense_zeros(arena, n, 1, s.is_complex);
  if (!selected || !work.values) {
    return schur->slow;
  }
  for (int taken = 0; taken < schur->slow; taken++) {
    int i = 0;
    while (i < n - 1 && (selected[i] || modulus(w, i) != schur->moduli.values[taken])) {
      i++;
    }
    selected[i] = 1;
  }
  lapack_int moved = 0;
  lapack_int integer_work = 0;
  double unused[2];
  const lapack_int info =
      s.is_complex ? LAPACKE_ztrsen_work(LAPACK_COL_MAJOR, 'N', 'V', selected, n, complex_values(s),
                                         n, complex_values(schur->vectors), n, complex_values(w),
                                         &moved, unused, unused + 1, complex_values(work), n)
                   : LAPACKE_dtrsen_work(LAPACK_COL_MAJOR, 'N', 'V', selected, n, s.values, n,
                                         schur->vectors.values, n, w.values, w.values + n, &moved,
                                         unused, unused + 1, work.values, n, &integer_work, 1);
  if (info != 0) {
    rbamg_dense_fail(arena, RBAMG_DENSE_SINGULAR,
                     "the slow and fast eigenvalues are too close to separate");
  }
  return moved;
}

static int count_with_ties(rbamg_dense_matrix moduli, int slow) {
  int count = slow;
  while (slow > 0 && count < moduli.rows &&
         moduli.values[slow - 1] - moduli.values[count] <= tie_tolerance * moduli.values[0]) {
    count++;
  }
  return count;
}

rbamg_dense_schur rbamg_dense_slow_schur(rbamg_dense_arena *arena, rbamg_dense_matrix t, int slow,
                                         bool with_ties) {
  if (slow < 0 || slow > t.rows) {
    rbamg_dense_fail(arena, RBAMG_DENSE_BAD_ARGUMENT, "%d of %d eigenvalues cannot be slow", slow,
                     t.rows);
  }
  const size_t mark = rbamg_dense_mark(arena);
  rbamg_dense_schur schur = {.slow = slow};
  schur.form = rbamg_dense_copy(arena, t);
  schur.vectors = rbamg_dense_zeros(arena, t.rows, t.rows, t.is_complex);
  const rbamg_dense_matrix w = eigenvalue_storage(arena, t);
  if (require_operator(arena, t) && t.rows > 0) {
    decompose(arena, schur.form, schur.vectors, w);
  }
  schur.moduli = sorted_moduli(arena, w);
  if (with_ties) {
    schur.slow = count_with_ties(schur.moduli, slow);
  }
  if (!rbamg_dense_failed(arena) && t.rows > 0 &&
      move_slow_to_front(arena, &schur, w) != schur.slow && !t.is_complex) {
    schur = rbamg_dense_slow_schur(arena, rbamg_dense_as_complex(arena, t), slow, with_ties);
  }
  const void *kept[] = {schur.form.values, schur.vectors.values, schur.moduli.values};
  rbamg_dense_rewind_except(arena, mark, 3, kept);
  return schur;
}

rbamg_dense_matrix rbamg_dense_schur_coupling(rbamg_dense_arena *arena,
                                              const rbamg_dense_schur *schur) {
  const rbamg_dense_matrix s = schur->form;
  const int slow = schur->slow;
  const int fast = s.rows - slow;
  const rbamg_dense_matrix x = rbamg_dense_block(arena, s, 0, slow, slow, fast);
  if (x.rows == 0 || x.columns == 0) {
    return x;
  }
  double *s22 = entry_address(s, slow, slow);
  double scale = 1;
  const lapack_int info =
      s.is_complex
          ? LAPACKE_ztrsyl(LAPACK_COL_MAJOR, 'N', 'N', -1, slow, fast, complex_values(s), s.rows,
                           (double complex *)s22, s.rows, complex_values(x), slow, &scale)
          : LAPACKE_dtrsyl(LAPACK_COL_MAJOR, 'N', 'N', -1, slow, fast, s.values, s.rows, s22,
                           s.rows, x.values, slow, &scale);
  /* A shared eigenvalue (info 1) is harmless unless it is defective, and then X explodes. */
  if (info < 0 || scale != 1 || !(rbamg_dense_norm(arena, x) < 1e-3 / DBL_EPSILON)) {
    rbamg_dense_fail(arena, RBAMG_DENSE_SINGULAR,
                     "the slow invariant subspace has no invariant complement");
    return empty_matrix;
  }
  return x;
}
