// Names of level data that the host's factories and the Kokkos path both read.
#ifndef RBAMG_MUELU_FACTORIES_LEVEL_KEYS_HPP
#define RBAMG_MUELU_FACTORIES_LEVEL_KEYS_HPP

namespace RBAMG {

// The flags of prescribeSplitting, as RCP<const std::vector<signed char>>.
inline constexpr const char *prescribedKey = "RBAMG Prescribed Splitting";

// Present if those flags are the vertices of a hierarchical basis.
inline constexpr const char *verticesKey = "RBAMG Coarse Points Are Vertices";

} // namespace RBAMG
#endif
