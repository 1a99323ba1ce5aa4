/* Sorts the columns of one row after another, without branches on their order. */
#ifndef RBAMG_CORE_ROW_SORTER_H
#define RBAMG_CORE_ROW_SORTER_H

#include "core/loops/column_set.h"

typedef struct {
  int *columns;   /* a row's, which the caller writes */
  int *places;    /* of each of them in the sorted row */
  int *by_column; /* work, as is the set */
  rbamg_column_set set;
} rbamg_row_sorter;

/* For rows of up to `longest` entries, with columns below `width`. */
rbamg_row_sorter rbamg_row_sorter_for(rbamg_pool *scratch, int longest, int width);

/* Writes the distinct columns in rising order, and returns their number. Repeated ones share a
 * place. `sorted` needs room for `length`. */
int rbamg_sort_columns(const rbamg_row_sorter *sorter, int length, int *sorted /* [out] */);

#endif
