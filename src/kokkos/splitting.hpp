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

// Makes each undecided point coarse that no undecided neighbour outranks.
template <class On>
void chooseLeaders(const Contest<On> &contest) {
  const rbamg_graph strong = contest.strong;
  const rbamg_graph influence = contest.influence;
  const double *priority = contest.priority;
  signed char *kind = contest.kind;
  double *outranked = contest.verdict;
  On::forEach(
      "RBAMG outranked", influence.rows, KOKKOS_LAMBDA(int i) {
        outranked[i] = kind[i] == RBAMG_UNDECIDED &&
                       (rbamg_is_outranked(&influence, i, kind, priority) ||
                        (i < strong.rows && rbamg_is_outranked(&strong, i, kind, priority)));
      });
  accumulate(contest.halo, outranked);
  On::forEach(
      "RBAMG leaders", strong.rows, KOKKOS_LAMBDA(int i) {
        if (kind[i] == RBAMG_UNDECIDED && outranked[i] == 0) {
          kind[i] = RBAMG_COARSE;
        }
      });
  update(contest.halo, kind);
}

// Lets the points of one kind compete until each is coarse or no longer `needy`, and then fine.
template <class On, class Needy>
void compete(const Contest<On> &contest, signed char entrants, const Needy &needy) {
  const int rows = contest.halo.owned;
  signed char *kind = contest.kind;
  double *open = contest.verdict;
  for (;; entrants = RBAMG_UNDECIDED) {
    On::forEach(
        "RBAMG needy", rows, KOKKOS_LAMBDA(int i) { open[i] = kind[i] == entrants && needy(i); });
    On::forEach(
        "RBAMG settle", rows, KOKKOS_LAMBDA(int i) {
          if (kind[i] == entrants) {
            kind[i] = open[i] != 0 ? RBAMG_UNDECIDED : RBAMG_FINE;
          }
        });
    update(contest.halo, kind);
    const auto isOpen = KOKKOS_LAMBDA(int i) {
      return open[i];
    };
    if (contest.halo.largest(On::largest("RBAMG open", rows, isOpen)) == 0) {
      return;
    }
    chooseLeaders(contest);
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
