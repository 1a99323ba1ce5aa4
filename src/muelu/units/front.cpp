// Lists, solvers and entry points as one translation unit, for the same reason as the factories.
// NOLINTBEGIN(bugprone-suspicious-include)
#include "muelu/arrangement/arranged_multigrid.cpp"
#include "muelu/arrangement/callers_hierarchy.cpp"
#include "muelu/arrangement/choice.cpp"
#include "muelu/arrangement/found_nodes.cpp"
#include "muelu/coarse_solver.cpp"
#include "muelu/entry_points.cpp"
#include "muelu/krylov.cpp"
#include "muelu/multigrid.cpp"
#include "muelu/parameters.cpp"
#include "muelu/patches/patched_cycle.cpp"
#include "muelu/slow_errors.cpp"
#include "muelu/stock_list.cpp"
#include "muelu/xml_list.cpp"
// NOLINTEND(bugprone-suspicious-include)
