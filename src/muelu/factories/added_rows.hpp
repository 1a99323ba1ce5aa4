// Follows the rows that core/padding.h has added down the levels, so that no statistic counts them.
#ifndef RBAMG_MUELU_FACTORIES_ADDED_ROWS_HPP
#define RBAMG_MUELU_FACTORIES_ADDED_ROWS_HPP

#include "muelu/errors.hpp"
#include "muelu/factories/factories.hpp"
#include "muelu/factories/split_level.hpp"

namespace RBAMG {

// Collective. The layout is that of the coarse level.
inline void handDownAddedRows(const LevelReport &fine, LevelReport &coarse, const SplitLevel &split,
                              const rbamg_layout &layout) {
  if (!fine.isAdded) {
    return;
  }
  Pool scratch(split.pool.comm());
  const std::vector<signed char> &flags = *fine.isAdded;
  const rbamg_near_null marks = {1, flags.size(), RBAMG_NEW(scratch.get(), double, flags.size())};
  scratch.check(rbamg_agree(scratch.get()));
  std::copy(flags.begin(), flags.end(), marks.values);
  rbamg_halo own{};
  own.layout = layout;
  rbamg_near_null injected{};
  scratch.check(rbamg_inject(scratch.get(), &split.splitting, &marks, &own, &injected));
  collectively(*scratch.comm(),
               [&] { coarse.isAdded.emplace(injected.values, injected.values + layout.owned); });
}

} // namespace RBAMG
#endif
