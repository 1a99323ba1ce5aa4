// Strength, and the splitting by independent sets with promotion.
// No launch writes the kinds that it reads of other rows: verdicts go through a second array.
#ifndef RBAMG_KOKKOS_SPLITTING_HPP
#define RBAMG_KOKKOS_SPLITTING_HPP

#include "kokkos/propagator.hpp"

namespace RBAMG::portable {

// RBAMG_FINE or RBAMG_COARSE, of own rows and ghosts.
template <class On>
using Kinds = Array<On, signed char>;

template <class On>
Graph<On> strongGraph(const Propagator<On> &T, double threshold) {
  const rbamg_csr A = T.A.csr();
  const double *inverseDiagonal = T.inverseDiagonal.data();
  const rbamg_strength strength = rbamg_strength_of(threshold, T.stretchMark, T.guarded);
  return subgraph(
      T.A, KOKKOS_LAMBDA(int i, int *strong) {
        return rbamg_strong_columns(rbamg_row_of(&A, i), i, inverseDiagonal[i], strength, strong);
      });
}

template <class On>
struct Contest {
  const Halo<On> &halo;
  rbamg_graph strong, influence;
  signed char *kind;
  double *priority, *verdict;
};

template <class On>
void rankByInfluence(const Contest<On> &contest) {
  const rbamg_graph influence = contest.influence;
  const int64_t first = contest.halo.sumOverLowerRanks(contest.halo.owned);
  double *priority = contest.priority;
  On::forEach(
      "RBAMG influence", influence.rows,
      KOKKOS_LAMBDA(int i) { priority[i] = rbamg_degree(&influence, i); });
  accumulate(contest.halo, priority);
  On::forEach(
      "RBAMG priority", contest.halo.owned,
      KOKKOS_LAMBDA(int i) { priority[i] += rbamg_random_of(first + i); });
  update(contest.halo, priority);
}

// Makes each open point coarse that no undecided neighbour outranks.
template <class On>
void chooseLeaders(const Contest<On> &contest, const Array<On, int> &open) {
  const int count = static_cast<int>(open.size());
  const int *point = open.data();
  const rbamg_graph strong = contest.strong;
  const rbamg_graph influence = contest.influence;
  const double *priority = contest.priority;
  signed char *kind = contest.kind;
  double *outranked = contest.verdict;
  On::forEach(
      "RBAMG outranked", count + contest.halo.ghosts(), KOKKOS_LAMBDA(int k) {
        const int i = k < count ? point[k] : strong.rows + (k - count);
        outranked[i] = kind[i] == RBAMG_UNDECIDED &&
                       (rbamg_is_outranked(&influence, i, kind, priority) ||
                        (k < count && rbamg_is_outranked(&strong, i, kind, priority)));
      });
  accumulate(contest.halo, outranked);
  On::forEach(
      "RBAMG leaders", count, KOKKOS_LAMBDA(int k) {
        if (outranked[point[k]] == 0) {
          kind[point[k]] = RBAMG_COARSE;
        }
      });
  update(contest.halo, kind);
}

// Lets the points of one kind compete until each is coarse or no longer `needy`, and then fine.
// After the first round, only the points that are still open are visited.
template <class On, class Needy>
void compete(const Contest<On> &contest, signed char entrants, const Needy &needy) {
  signed char *kind = contest.kind;
  double *stays = contest.verdict;
  Array<On, int> open;
  for (int count = contest.halo.owned;; entrants = RBAMG_UNDECIDED) {
    const int *point = open.data();
    On::forEach(
        "RBAMG needy", count, KOKKOS_LAMBDA(int k) {
          const int i = point ? point[k] : k;
          stays[i] = kind[i] == entrants && needy(i);
        });
    open = keepWhere<On>(
        count, point, KOKKOS_LAMBDA(int i) {
          if (kind[i] == entrants) {
            kind[i] = stays[i] != 0 ? RBAMG_UNDECIDED : RBAMG_FINE;
          }
          return stays[i] != 0;
        });
    count = static_cast<int>(open.size());
    update(contest.halo, kind);
    if (contest.halo.largest(count) == 0) {
      return;
    }
    chooseLeaders(contest, open);
  }
}

// Collective. A promotion bound of 0 promotes none.
template <class On>
Kinds<On> split(const Propagator<On> &T, double strengthThreshold, double promotionBound) {
  const int size = T.halo->size();
  const Graph<On> strongRows = strongGraph(T, strengthThreshold);
  const Graph<On> influence = transpose(strongRows, size);
  const auto priority = uninitialized<On, double>(size);
  const auto verdict = uninitialized<On, double>(size);
  Kinds<On> kinds = uninitialized<On, signed char>(size);
  Kokkos::deep_copy(kinds, static_cast<signed char>(RBAMG_UNDECIDED));
  const rbamg_graph strong = strongRows.graph();
  const signed char *kind = kinds.data();
  const Contest<On> contest{*T.halo,      strong,          influence.graph(),
                            kinds.data(), priority.data(), verdict.data()};
  rankByInfluence(contest);
  compete(
      contest, RBAMG_UNDECIDED, KOKKOS_LAMBDA(int i) {
        return rbamg_degree(&strong, i) > 0 && !rbamg_depends_on_coarse(&strong, i, kind);
      });
  if (promotionBound > 0) {
    const rbamg_csr A = T.A.csr();
    const double *inverse = T.inverseDiagonal.data();
    compete(
        contest, RBAMG_FINE, KOKKOS_LAMBDA(int i) {
          const rbamg_row row = rbamg_row_of(&A, i);
          return rbamg_fine_coupling(row, i, inverse[i], kind) > promotionBound &&
                 !rbamg_is_mass_row(&strong, row, i, inverse[i], promotionBound);
        });
  }
  return kinds;
}

} // namespace RBAMG::portable
#endif
