// The solver of the coarsest level.
#ifndef RBAMG_MUELU_COARSE_SOLVER_HPP
#define RBAMG_MUELU_COARSE_SOLVER_HPP

#include "muelu/factories/factories.hpp"

#include <string>

namespace RBAMG {

// RBAMGCoarseSolver: dense, sparse or by relaxation, according to the level's size.
RCP<MueLu::FactoryBase> makeCoarseSolver(const ParameterList &options);

// Whether MueLu would hand this type of coarse solver to a direct solver that works on one rank.
bool isSerialDirectSolver(const std::string &type);

// MueLu's DirectSolver of such a type, run on the gathered matrix. Amesos2's own gathering is
// miscompiled on Debian 12, where KLU2 is silently wrong on more than one rank.
RCP<MueLu::FactoryBase> makeGatheredDirectSolver(const std::string &type,
                                                 const ParameterList &parameters);

} // namespace RBAMG
#endif
