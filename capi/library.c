/* What the library says about itself: its version and its options. */
#include "core/options.h"
#include "error.h"

#include <stdatomic.h>

enum { MOST_OPTIONS = 128, LONGEST_RANGE = 64 };

const char *rbamg_version(void) {
  return RBAMG_VERSION;
}

int rbamg_option_count(void) {
  return rbamg_option_table_size;
}

/* The text must outlive the call, so it is written once into static storage. */
static const char *range_of(int index) {
  static char ranges[MOST_OPTIONS][LONGEST_RANGE];
  static atomic_flag writing = ATOMIC_FLAG_INIT;
  const rbamg_option *option = &rbamg_option_table[index];
  if (option->choices) {
    return option->choices;
  }
  while (atomic_flag_test_and_set(&writing)) {
  }
  if (ranges[index][0] == '\0') {
    rbamg_describe_range(option, ranges[index], LONGEST_RANGE);
  }
  atomic_flag_clear(&writing);
  return ranges[index];
}

rbamg_status rbamg_option_get_info(int index, rbamg_option_info *info) {
  if (!info) {
    return rbamg_fail(RBAMG_ERROR_ARGUMENT, "info is NULL");
  }
  if (index < 0 || index >= rbamg_option_table_size || index >= MOST_OPTIONS) {
    return rbamg_fail(RBAMG_ERROR_ARGUMENT, "there is no option %d: they run from 0 to %d", index,
                      rbamg_option_table_size - 1);
  }
  const rbamg_option *option = &rbamg_option_table[index];
  *info = (rbamg_option_info){option->name, rbamg_option_type_name(option->type),
                              option->default_value, range_of(index), option->meaning};
  return RBAMG_SUCCESS;
}
