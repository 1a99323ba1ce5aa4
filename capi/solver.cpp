// The solver as one translation unit, since reading Trilinos's headers is most of a build.
// NOLINTBEGIN(bugprone-suspicious-include)
#include "solver/inputs.cpp"
#include "solver/inspection.cpp"
#include "solver/setup.cpp"
#include "solver/solving.cpp"
// NOLINTEND(bugprone-suspicious-include)
