// The host factories as one translation unit: reading Trilinos's headers is most of their cost.
// NOLINTBEGIN(bugprone-suspicious-include)
#include "muelu/factories/factories.cpp"
#include "muelu/factories/coarse_operator_factory.cpp"
#include "muelu/factories/cycle.cpp"
#include "muelu/factories/dominance_rules.cpp"
#include "muelu/factories/guide.cpp"
#include "muelu/factories/last_level.cpp"
#include "muelu/factories/level_basis.cpp"
#include "muelu/factories/level_packing.cpp"
#include "muelu/factories/matrix_bridge.cpp"
#include "muelu/factories/pool.cpp"
#include "muelu/factories/scheme.cpp"
#include "muelu/factories/smoother.cpp"
#include "muelu/factories/splitting_factory.cpp"
#include "muelu/factories/transfer_factories.cpp"
// NOLINTEND(bugprone-suspicious-include)
