#include "core/option_table.h"

#include <limits.h>
#include <stddef.h>

#define INT(name, readers, fallback, minimum, maximum, meaning)                                    \
  { name, RBAMG_OPTION_INT, readers, #fallback, minimum, maximum, NULL, meaning }
#define DOUBLE(name, readers, fallback, minimum, maximum, meaning)                                 \
  { name, RBAMG_OPTION_DOUBLE, readers, #fallback, minimum, maximum, NULL, meaning }
#define BOOL(name, readers, fallback, meaning)                                                     \
  { name, RBAMG_OPTION_BOOL, readers, fallback, 0, 0, NULL, meaning }
#define CHOICE(name, readers, fallback, choices, meaning)                                          \
  { name, RBAMG_OPTION_STRING, readers, fallback, 0, 0, choices, meaning }

#define FOR_TRANSFERS (RBAMG_FOR_PROLONGATOR | RBAMG_FOR_RESTRICTION)

const rbamg_option rbamg_option_table[] = {
    /* The solver's options */
    CHOICE("solver: krylov", RBAMG_FOR_SOLVER, "auto", "auto|cg|gmres|bicgstab|none",
           "Krylov method. auto takes CG where matrix and cycle are symmetric definite, else "
           "GMRES; none repeats the cycle."),
    DOUBLE("solver: tolerance", RBAMG_FOR_SOLVER, 1e-8, 0, 1,
           "Target for the true residual, relative to the right-hand side."),
    INT("solver: max iterations", RBAMG_FOR_SOLVER, 500, 0, INT_MAX, "Iteration limit."),
    INT("solver: restart", RBAMG_FOR_SOLVER, 50, 1, 10000, "Iterations between GMRES restarts."),
    INT("max levels", RBAMG_FOR_HIERARCHY, 30, 1, 100, "Most levels in the hierarchy."),
    INT("coarse: max size", RBAMG_FOR_HIERARCHY, 200, 1, INT_MAX,
        "Coarsening stops at a level with no more rows than this. Where it is not given, the waves "
        "of an indefinite matrix or stiff bodies can stop it earlier."),
    INT("number of equations", RBAMG_FOR_HIERARCHY, 1, 1, 64,
        "Consecutive rows that belong to one node. Where it is not given, RBAMG looks for "
        "nodes of up to 8 rows. A given 1 also prevents the search for a hierarchical basis."),
    INT("rbamg: direct solve max size", RBAMG_FOR_COARSE_SOLVER, 20000, 0, INT_MAX,
        "A coarsest level with more rows than this is relaxed instead of factored, and neither "
        "waves nor stiff bodies stop the coarsening there. Patches gather a matrix of up to this "
        "size on one rank."),

    /* Splitting */
    CHOICE("rbamg: splitting", RBAMG_FOR_SPLITTING, "greedy", "greedy|independent set",
           "How coarse points are chosen. greedy is a Ruge-Stueben pass on each rank; independent "
           "set is parallel and gives the same points on any number of ranks."),
    DOUBLE("rbamg: strength threshold", RBAMG_FOR_SPLITTING, 0.2, 0, 1,
           "j is strong for i when T_ij reaches this share of the row's largest entry. The "
           "default is halved on dense coarse levels of a symmetric matrix. Stretched cells can "
           "raise a share above 0.1 to 0.56."),
    DOUBLE("rbamg: promotion bound", RBAMG_FOR_SPLITTING, 2, 0, 100,
           "Fine points whose row of |T| sums to more than this over the fine points become "
           "coarse: a local test of compatible relaxation. 0 promotes none, not even for stiff "
           "bodies. The default grows "
           "with rows of over 27 entries, and is 4 on coarse levels with guarded pivots."),
    DOUBLE(
        "rbamg: dominance bound", RBAMG_FOR_SPLITTING, 0.8, 0, 1,
        "On large matrices, the greedy splitting leaves regions to relaxation whose rows of |T| "
        "sum to at most this, or of T in a time step with a consistent mass. The default counts as "
        "0.9 for a whole matrix, which the Kokkos path spares too. 0 coarsens everywhere, which "
        "can pay for many solves."),
    CHOICE("rbamg: block scaling", RBAMG_FOR_SPLITTING, "auto", "auto|on|off",
           "Whether the transfers of a system come from its rows times the inverse diagonal "
           "blocks, which needs GMRES. auto does so for complex or strongly coupled blocks, and "
           "lets setup look for the elements of DG and for a system's scaled columns."),
    BOOL("rbamg: allow zero diagonal", RBAMG_FOR_SPLITTING, "false",
         "Rows without a diagonal entry become fine points without weights. They need a smoother "
         "that can relax them, such as RILUK."),

    /* Prolongator and restriction */
    INT("rbamg: flow steps", FOR_TRANSFERS, 1, 0, 10000,
        "Flow steps after the tentative weights. Sharp convection makes the default 2 on the "
        "finest level."),

    INT("rbamg: max weights", FOR_TRANSFERS, 4, 1, INT_MAX,
        "Most weights kept in a fine row; two more where they are ideal. Sharp convection can make "
        "the default 3."),
    DOUBLE("rbamg: weight threshold", FOR_TRANSFERS, 0.28, 0, 1,
           "Weights below this share of their row's largest are dropped. Sharp convection makes "
           "the default 0.1. Stretched cells can raise a share above 0.1 to 0.56."),
    INT("rbamg: min rows per rank", RBAMG_FOR_PROLONGATOR, 1000, 0, INT_MAX,
        "A coarse level with fewer rows a rank than this is gathered onto fewer ranks."),
    CHOICE("rbamg: restriction", RBAMG_FOR_SPLITTING | RBAMG_FOR_RESTRICTION, "auto",
           "auto|matrix-weighted|invariant",
           "The row scaling under which the dual flow runs. matrix-weighted takes the rows as "
           "given; invariant derives it from T alone; auto takes the one that fits best."),

    /* Coarse operator */
    DOUBLE("rbamg: thinning threshold", RBAMG_FOR_COARSE_OPERATOR, 0.1, 0, 1,
           "On large, dense coarse levels of the greedy splitting, entries below this share of "
           "their row's largest are rerouted through stronger ones. Any positive value also "
           "aggregates a product that would fill in, as in a network. 0 keeps RAP whole."),

    /* Smoother and cycle */
    CHOICE("rbamg: relaxation", RBAMG_FOR_SMOOTHER, "gauss-seidel", "gauss-seidel|jacobi|l1-jacobi",
           "The relaxation M. Gauss-Seidel visits coarse then fine points before the correction, "
           "and the reverse after it."),
    INT("rbamg: sweeps", RBAMG_FOR_SMOOTHER, 0, 0, 100,
        "Sweeps on each side of the correction. 0 takes one, but two of gauss-seidel where no "
        "row scaling makes the matrix symmetric, or on the Kokkos path. Gauss-Seidel takes twice "
        "as many, or up to 16, on a finest level with under 1% of coarse points, and twice as many "
        "in a hierarchical basis."),
    DOUBLE("rbamg: damping", RBAMG_FOR_SMOOTHER, 0.6666666666666666, 0, 2, "Damping of jacobi."),
    BOOL("rbamg: fused cycle", RBAMG_FOR_CYCLE, "true",
         "Run the cycle on a compact single-precision copy of the hierarchy where that is "
         "possible; false always uses MueLu's Iterate."),
    INT("rbamg: threads", RBAMG_FOR_CYCLE, 0, 0, 32,
        "OpenMP threads on each rank of the host path. 0 is off; all other counts give the same "
        "results. If this is not set and Tpetra runs on several OpenMP threads, those are used."),

    /* The schemes with memory, the general flow and compatible relaxation */
    CHOICE("rbamg: scheme", RBAMG_FOR_SMOOTHER, "standard",
           "standard|markovian|semi-markovian|non-markovian|exact",
           "The cycle on a level. standard relaxes on both sides of the correction; the others "
           "relax before it, and all but markovian add memory. exact takes at most 1000 rows."),
    INT("rbamg: memory depth", RBAMG_FOR_SMOOTHER, 1, 1, 100,
        "Sweeps k that a scheme makes before the correction, and remembers."),
    CHOICE("rbamg: memory form", RBAMG_FOR_SMOOTHER, "auto", "auto|history|collapsed",
           "history stores the coarse part of k iterates; collapsed makes k compatible sweeps, and "
           "exists for non-markovian only; auto takes it there."),
    INT("rbamg: post sweeps", RBAMG_FOR_SMOOTHER, 0, 0, 100,
        "Plain sweeps with which a scheme ends."),
    CHOICE("rbamg: flow", FOR_TRANSFERS, "constrained", "constrained|ideal|optimal",
           "constrained is the fast flow that fixes row sums. The others are the general flow, "
           "toward ideal or optimal transfer."),
    DOUBLE("rbamg: flow step size", FOR_TRANSFERS, 0.7, 0, 1,
           "Damping of the Jacobi sweeps in the general flow."),
    CHOICE("rbamg: flow start", FOR_TRANSFERS, "constrained", "constrained|tentative|injection",
           "Where the general flow starts: the default weights, the tentative ones, or none."),
    INT("rbamg: flow depth", FOR_TRANSFERS, 1, 1, 100, "Sweeps k in a step of the general flow."),
    CHOICE("rbamg: flow pattern", FOR_TRANSFERS, "largest", "largest|fixed|full",
           "What the general flow and P' keep of a row: its largest weights, the pattern that "
           "they started from, or everything."),
    DOUBLE("rbamg: flow tolerance", FOR_TRANSFERS, 0, 0, 1,
           "The general flow stops once the part of TP outside the range of P has this root mean "
           "square over its columns."),
    BOOL("rbamg: flow safeguard", FOR_TRANSFERS, "true",
         "Shorten a step of the general flow that does not lower that measure, or else stop."),
    INT("rbamg: compatible sweeps", RBAMG_FOR_PROLONGATOR, 0, 0, 10000,
        "Sweeps spent on each level to estimate and report rho(K). 0 measures nothing."),
    DOUBLE("rbamg: compatible target", RBAMG_FOR_SPLITTING, 0, 0, 1,
           "Coarse points are added until Jacobi on the fine points alone contracts by this "
           "factor. 0 adds none."),

    /* Where the work runs */
    CHOICE("rbamg: execution",
           RBAMG_FOR_SPLITTING | FOR_TRANSFERS | RBAMG_FOR_COARSE_OPERATOR | RBAMG_FOR_SMOOTHER,
           "auto", "auto|host|kokkos",
           "kokkos runs setup and cycle on the execution space of Tpetra's node, with independent "
           "sets and, by default, two sweeps of multicolour Gauss-Seidel. auto takes it on a GPU, "
           "except for a system under a flat list."),
    BOOL("rbamg: renumber", RBAMG_FOR_ASSEMBLY, "true",
         "Setup may reorder a copy of a rank's rows where neighbours lie far apart in memory or "
         "rows are ordered by equation, and the command a file's rows before it shares them out."),
    CHOICE("rbamg: keep levels", RBAMG_FOR_ASSEMBLY, "auto", "auto|on|off",
           "Whether the double-precision levels stay beside the fused cycle's copy, which about "
           "doubles the memory. auto keeps them in C++ and not in the C API. Reuse always does."),
    CHOICE("rbamg: fit slow errors", RBAMG_FOR_ASSEMBLY, "auto", "auto|on|off",
           "Whether a definite system without near-null vectors is set up a second time, with the "
           "slowest errors of the first cycle as such vectors. auto does so once the solves of the "
           "C API or the command prove slow, and never in C++."),
    CHOICE("rbamg: patches", RBAMG_FOR_CYCLE, "auto", "auto|on|alone|off",
           "Whether overlapping patches of the matrix are solved exactly before and after the "
           "cycle, which needs GMRES. auto falls back on that once a solve of the C API or the "
           "command is bound to fail, and never in C++. alone builds no coarse levels, and takes "
           "zero diagonal entries."),
};

const int rbamg_option_table_size = (int)(sizeof rbamg_option_table / sizeof *rbamg_option_table);
