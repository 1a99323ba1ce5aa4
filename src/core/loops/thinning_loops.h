/* The loops over rows that reroute small entries. A negative entry is one that differs in sign from
 * the diagonal. */
#ifndef RBAMG_CORE_LOOPS_THINNING_LOOPS_H
#define RBAMG_CORE_LOOPS_THINNING_LOOPS_H

#include "core/threads.h"
#include "kernels/row.h"

enum { RBAMG_LINKS = 8 };

/* The largest negative entries of a column, in falling order. Each word has an entry's size, its
 * place in its row and that row, from the top down, so that one comparison ranks whole links. */
typedef struct {
  uint64_t word[RBAMG_LINKS];
} rbamg_links;

typedef struct {
  rbamg_csr A;
  bool symmetric; /* the lower triangle then stands for both */
  double threshold;
  double sign; /* of the diagonal */
  double *row_sum;
  double *bound;                               /* of each row: smaller entries may go */
  rbamg_links *links;                          /* of each column; zero at first */
  uint64_t *row_by_column[RBAMG_MOST_THREADS]; /* zero between rows */
} rbamg_thinning;

typedef struct {
  double largest; /* of the negative entries, or zero if the row must stay whole */
  double sum;
} rbamg_thinning_survey;

rbamg_thinning_survey rbamg_survey_for_thinning(rbamg_row row, double sign);

/* The steps, in order. The first two write to the rows that the part reaches. */
void rbamg_find_links(void *thinning, rbamg_part part, int thread);
void rbamg_reroute_rows(void *thinning, rbamg_part part, int thread);
/* Removes the zeros that rerouting left, and the upper triangle where the lower stands for it. */
void rbamg_close_gaps(const rbamg_thinning *work);
void rbamg_restore_row_sums(void *thinning, rbamg_part part);

#endif
