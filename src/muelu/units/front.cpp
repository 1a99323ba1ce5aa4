// Lists, solvers and entry points as one translation unit, for the same reason as the factories.
// NOLINTBEGIN(bugprone-suspicious-include)
#include "muelu/coarse_solver.cpp"
#include "muelu/entry_points.cpp"
#include "muelu/found_nodes.cpp"
#include "muelu/krylov.cpp"
#include "muelu/multigrid.cpp"
#include "muelu/parameters.cpp"
#include "muelu/stock_list.cpp"
#include "muelu/xml_list.cpp"
// NOLINTEND(bugprone-suspicious-include)
