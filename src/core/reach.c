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

typedef struct {
  void (*work)(void *context, rbamg_part part, int thread);
  void *context;
  rbamg_part parts[RBAMG_MOST_PARTS];
} round_of_parts;

static void work_in_round(void *context, int item, int thread) {
  const round_of_parts *round = context;
  round->work(round->context, round->parts[item], thread);
}

void rbamg_for_distant_parts(const rbamg_reach *reach, int rows,
                             void (*work)(void *context, rbamg_part part, int thread),
                             void *context) {
  round_of_parts round = {.work = work, .context = context};
  bool done[RBAMG_MOST_PARTS] = {false};
  for (int left = reach->parts; left > 0;) {
    int count = 0;
    int taken = 0; /* the round's parts reach nothing from here on */
    for (int index = 0; index < reach->parts; index++) {
      const rbamg_part part = rbamg_part_of(rows, reach->parts, index);
      if (!done[index] && reach->first[index] >= taken && part.first >= taken) {
        round.parts[count++] = part;
        done[index] = true;
        taken = rbamg_larger_int(reach->end[index], part.end);
      }
    }
    rbamg_for_each(count, rbamg_threads_for(rows), work_in_round, &round);
    left -= count;
  }
}
