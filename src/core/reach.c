#include "core/reach.h"

typedef struct {
  const rbamg_csr *matrix;
  int columns, node_size;
  rbamg_reach reach;
} survey;

static void survey_part(void *context, rbamg_part part) {
  survey *work = context;
  part = rbamg_in_whole_nodes(part, work->node_size);
  const rbamg_csr matrix = *work->matrix;
  const int columns = work->columns;
  int least = columns;
  int most = -1;
  for (size_t k = matrix.start[part.first], end = matrix.start[part.end]; k < end; k++) {
    const int j = matrix.column[k];
    const int counted = j < columns ? j : -1;
    least = j < least ? j : least;
    most = counted > most ? counted : most;
  }
  work->reach.first[part.index] = least;
  work->reach.end[part.index] = most + 1;
}

rbamg_reach rbamg_reach_of(const rbamg_csr *matrix, int columns, int node_size) {
  survey work = {matrix, columns, node_size, {rbamg_parts(matrix->rows), {0}, {columns}}};
  if (work.reach.parts > 1) {
    rbamg_for_parts(matrix->rows, survey_part, &work);
  }
  return work.reach;
}
