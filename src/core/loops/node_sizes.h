/* A node's loops are short, and cost more than their work unless the compiler knows its size. */
#ifndef RBAMG_CORE_LOOPS_NODE_SIZES_H
#define RBAMG_CORE_LOOPS_NODE_SIZES_H

#include "core/loops/lanes.h"

enum { RBAMG_LARGEST_SMALL_NODE = 4 };

/* Calls loop(size, ...), which must be inlined. Each small size gets a copy of its own. */
#define RBAMG_WITH_NODE_SIZE(size, loop, ...)                                                      \
  ((size) == 2   ? loop(2, __VA_ARGS__)                                                            \
   : (size) == 3 ? loop(3, __VA_ARGS__)                                                            \
   : (size) == 4 ? loop(4, __VA_ARGS__)                                                            \
                 : loop(size, __VA_ARGS__))

#endif
