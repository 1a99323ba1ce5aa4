/* The model problems, on the unit square or cube with `size` interior points a side. Any range of
 * rows can be made on its own, and is the same however the rows are divided. */
#ifndef RBAMG_CLI_PROBLEMS_H
#define RBAMG_CLI_PROBLEMS_H

#include "cli/matrices.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct rbamg_problem rbamg_problem;

int rbamg_problem_count(void);
const rbamg_problem *rbamg_problem_at(int index);

/* NULL for an unknown name. */
const rbamg_problem *rbamg_problem_find(const char *name);

const char *rbamg_problem_name(const rbamg_problem *problem);
const char *rbamg_problem_summary(const rbamg_problem *problem);
int rbamg_problem_dimensions(const rbamg_problem *problem);

/* The number of unknowns, or -1 if size is below 1 or gives more than 2^56 of them. */
int64_t rbamg_problem_rows(const rbamg_problem *problem, int64_t size);

/* Rows first to first + count - 1, with sorted global columns. False when out of memory. */
bool rbamg_problem_generate(const rbamg_problem *problem, int64_t size, int64_t first,
                            int64_t count, rbamg_global_rows *matrix /* [out] */);

/* Entry `index` of the seeded solution, uniform in (-1, 1). */
double rbamg_seeded_solution(int64_t index);

/* b = Ax for that solution, on the rows given. For a complex matrix, x is real and b complex. */
void rbamg_seeded_rhs(const rbamg_global_rows *matrix, double *b /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
