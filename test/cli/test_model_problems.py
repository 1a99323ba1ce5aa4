"""Ceilings on the default's iterations and complexity for the eleven model problems."""

import pytest

# Iterations at 40,000 unknowns, at one million, and the operator complexity at either.
CEILINGS = {
    "poisson2d": (6, 6, 2.25),
    "poisson3d": (7, 7, 3.05),
    "anisotropic": (11, 11, 2.72),
    "jumps": (9, 9, 2.35),
    "recirc-2": (5, 5, 2.35),
    "recirc-4": (6, 7, 2.7),
    "recirc-6": (6, 7, 2.65),
    "advection": (4, 4, 3.15),
    "recirc3d": (5, 6, 3.9),
    "scaled-poisson": (6, 6, 2.25),
    "scaled-recirc": (6, 7, 2.7),
}
SYMMETRIC = {"poisson2d", "poisson3d", "anisotropic", "jumps"}


def flags(problem, unknowns):
    side = round(unknowns ** (1 / 3 if problem.endswith("3d") else 1 / 2))
    return ["--problem", problem, "--size", side]


def assert_multilevel(report, complexity):
    assert len(report["levels"]) >= 5
    last = report["levels"][-1]
    # Pure advection can end in a nearly diagonal matrix, which needs no coarse point.
    assert last["rows"] <= 200 or last["nonzeros"] <= 1.5 * last["rows"] <= 1500
    assert report["operator_complexity"] <= complexity


@pytest.mark.parametrize("problem", CEILINGS)
def test_small_problems_on_one_to_four_ranks(rbamg, problem):
    iterations, _, complexity = CEILINGS[problem]
    alone = rbamg.solve(*flags(problem, 40_000))
    assert alone["iterations"] <= iterations
    assert alone["krylov"] == ("cg" if problem in SYMMETRIC else "gmres")
    assert_multilevel(alone, complexity)
    for ranks in (2, 3, 4):
        spread = rbamg.solve(*flags(problem, 40_000), ranks=ranks)
        assert spread["iterations"] <= 1.3 * alone["iterations"] + 2
        assert [spread["levels"][level]["ranks"] for level in (0, -1)] == [ranks, 1]


@pytest.mark.parametrize("problem", CEILINGS)
def test_full_size_needs_few_more_iterations(rbamg, problem):
    _, iterations, complexity = CEILINGS[problem]
    full = rbamg.solve(*flags(problem, 1_000_000))
    assert full["iterations"] <= iterations
    assert_multilevel(full, complexity)
    assert full["iterations"] <= rbamg.solve(*flags(problem, 60_000))["iterations"] + 3


@pytest.mark.parametrize(
    ("problem", "sweeps"), [("jumps", 1), ("scaled-poisson", 1), ("scaled-recirc", 2)]
)
def test_only_irreversible_matrices_get_two_sweeps(rbamg, problem, sweeps):
    default, asked = (
        rbamg.solve(*flags(problem, 3_600), *options, ranks=2)["relative_residual"]
        for options in ([], ["--set", f"rbamg: sweeps={sweeps}"])
    )
    assert default == asked


@pytest.mark.parametrize("problem", ["anisotropic", "advection", "scaled-recirc"])
def test_independent_sets_do_not_depend_on_the_ranks(rbamg, problem):
    options = [*flags(problem, 3_600), "--set", "rbamg: splitting=independent set"]
    alone, spread = (rbamg.solve(*options, ranks=ranks) for ranks in (1, 3))
    assert spread["levels"][1]["rows"] == alone["levels"][1]["rows"]


@pytest.mark.parametrize("relaxation", ["jacobi", "l1-jacobi"])
def test_jacobi_relaxations_converge_across_ranks(rbamg, relaxation):
    options = ["--set", f"rbamg: relaxation={relaxation}", "--set", "rbamg: sweeps=2"]
    report = rbamg.solve(*flags("jumps", 10_000), *options, ranks=3)
    assert report["krylov"] == "cg"
    assert report["iterations"] <= 16


@pytest.mark.parametrize(("sweeps", "gather_below"), [(1, 0), (2, 300)])
def test_fused_cycle_follows_iterate_across_ranks(rbamg, sweeps, gather_below):
    options = [*flags("recirc-4", 10_000), "--krylov", "none", "--max-iterations", 3, "--json"]
    options += ["--set", f"rbamg: sweeps={sweeps}"]
    options += ["--set", f"rbamg: min rows per rank={gather_below}"]
    fused, plain = (
        rbamg("solve", *options, "--set", f"rbamg: fused cycle={choice}", ranks=3).json
        for choice in ("true", "false")
    )
    assert fused["relative_residual"] == pytest.approx(plain["relative_residual"], rel=1e-3)
    assert fused["relative_residual"] != plain["relative_residual"]
