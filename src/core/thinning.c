#include "core/thinning.h"

#include "core/loops/thinning_loops.h"
#include "core/reach.h"

/* Rerouting costs about a third of what an entry costs later, and not all small ones can go. */
#define LEAST_SMALL_SHARE (1.0 / 3)
enum { FEWEST_ROWS = 2000, FEWEST_ENTRIES_A_ROW = 20 };

/* Of the finest level's entries. A lighter level has little to gain, and may cost an iteration. */
#define LEAST_WEIGHT 0.2

/* Positive entries of the symmetric part cancel negative ones for some smooth error, as under
 * rotated anisotropy, and rerouting upsets that. This is their mean share of the diagonal, over all
 * entries: longer rows have more to gain. */
#define MOST_CANCELLATION (1.0 / 300)

static double sign_of_first_diagonal(const rbamg_csr *A) {
  const double *diagonal = A->rows > 0 ? rbamg_find_entry(rbamg_row_of(A, 0), 0, 0) : NULL;
  return diagonal && *diagonal < 0 ? -1 : 1;
}

static double cancellation_in(const rbamg_csr *A, int i) {
  const rbamg_row row = rbamg_row_of(A, i);
  const double *diagonal = rbamg_find_entry(row, i, 0);
  double sum = 0;
  for (int k = 0; diagonal && *diagonal != 0 && k < row.length; k++) {
    const int j = row.column[k];
    if (j != i && j < A->rows) {
      const double *opposite = rbamg_find_entry(rbamg_row_of(A, j), i, 0);
      sum += rbamg_positive_part(0.5 * (row.value[k] + (opposite ? *opposite : 0)) / *diagonal);
    }
  }
  return sum;
}

bool rbamg_suits_thinning(const rbamg_sparse *A, double threshold, double finest_entries) {
  enum { SAMPLES = 128 };
  const rbamg_csr *own = &A->local;
  if (A->columns.layout.total < FEWEST_ROWS ||
      rbamg_sparse_entries(A) < LEAST_WEIGHT * finest_entries ||
      rbamg_csr_entries(own) <= FEWEST_ENTRIES_A_ROW * (size_t)own->rows) {
    return false;
  }
  const int stride = rbamg_larger_int(own->rows / SAMPLES, 1);
  const double sign = sign_of_first_diagonal(own);
  double entries = 0;
  double small = 0;
  double cancellation = 0;
  for (int run = 0; run < own->rows / stride; run++) {
    const int i = rbamg_sampled_row(run, stride);
    const rbamg_row row = rbamg_row_of(own, i);
    const double bound = threshold * rbamg_survey_for_thinning(row, sign).largest;
    for (int k = 0; k < row.length; k++) {
      small += fabs(row.value[k]) < bound && row.column[k] < own->rows;
    }
    entries += row.length;
    cancellation += cancellation_in(own, i);
  }
  return small > LEAST_SMALL_SHARE * entries && cancellation <= MOST_CANCELLATION * entries;
}

/* Gives a matrix that lacks its own columns above the diagonal the transpose of those below. */
static bool mirror(rbamg_pool *pool, rbamg_pool *scratch, rbamg_csr *matrix) {
  const rbamg_csr half = *matrix;
  size_t *cursor = RBAMG_NEW_ZEROED(scratch, size_t, half.rows); /* first a count */
  if (!cursor) {
    return false;
  }
  size_t entries = rbamg_csr_entries(&half);
  for (int i = 0; i < half.rows; i++) {
    for (size_t k = half.start[i], end = half.start[i + 1]; k < end && half.column[k] < i; k++) {
      cursor[half.column[k]]++;
      entries++;
    }
  }
  rbamg_csr whole;
  if (!rbamg_csr_allocate(pool, half.rows, entries, &whole)) {
    return false;
  }
  size_t next = 0;
  for (int i = 0; i < half.rows; i++) {
    const size_t end = half.start[i + 1];
    const size_t above = cursor[i];
    size_t k = half.start[i];
    for (; k < end && half.column[k] < i; k++, next++) {
      const size_t place = cursor[half.column[k]]++;
      whole.column[next] = half.column[k];
      whole.column[place] = i;
      whole.value[next] = whole.value[place] = half.value[k];
    }
    cursor[i] = next + (k < end && half.column[k] == i);
    for (; k < end; k++, next++) {
      const size_t place = half.column[k] == i ? next : next + above;
      whole.column[place] = half.column[k];
      whole.value[place] = half.value[k];
    }
    next += above;
    whole.start[i + 1] = next;
  }
  rbamg_csr_release(pool, matrix);
  *matrix = whole;
  return true;
}

static bool reroute(rbamg_pool *pool, rbamg_thinning *work) {
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  const int rows = work->A.rows;
  work->bound = RBAMG_NEW(&scratch, double, rows);
  work->links = RBAMG_NEW_ZEROED(&scratch, rbamg_links, rows);
  for (int thread = 0; thread < rbamg_threads_for(rows); thread++) {
    work->row_by_column[thread] = RBAMG_NEW_ZEROED(&scratch, uint64_t, rows);
  }
  if (rbamg_sound(pool)) {
    /* The order of the parts shows in the result, so they are cut with threads off too. */
    const int threads = rbamg_use_threads(1);
    rbamg_use_threads(rbamg_larger_int(threads, 1));
    const rbamg_reach reach = rbamg_reach_of(&work->A, rows, 1);
    rbamg_for_distant_parts(&reach, rows, rbamg_find_links, work);
    rbamg_for_distant_parts(&reach, rows, rbamg_reroute_rows, work);
    rbamg_use_threads(threads);
    rbamg_close_gaps(work);
  }
  return rbamg_pool_close_after(&scratch, rbamg_sound(pool));
}

bool rbamg_thin(rbamg_pool *pool, double threshold, bool symmetric, rbamg_csr *A) {
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  rbamg_thinning work = {.A = *A,
                         .symmetric = symmetric,
                         .threshold = threshold,
                         .sign = sign_of_first_diagonal(A),
                         .row_sum = RBAMG_NEW(&scratch, double, A->rows)};
  const bool thinned =
      reroute(pool, &work) &&
      (symmetric ? mirror(pool, &scratch, A) : rbamg_csr_resize(pool, A, rbamg_csr_entries(A)));
  if (thinned) {
    work.A = *A;
    rbamg_for_parts(A->rows, rbamg_restore_row_sums, &work);
  }
  return rbamg_pool_close_after(&scratch, thinned);
}
