"""Bases of high order, whose long rows hold many entries of either sign."""

import pytest
from conftest import SOURCE_DIR
from high_order import lagrange, splines
from meshes import rows_scaled

# The matrix, and ceilings on its complexity and iterations.
PROBLEMS = {
    "quadratic splines in 3d": (lambda: splines(14, 2, 3), 1.5, 17),
    "quintic splines": (lambda: splines(45, 5, 2), 1.5, 65),
    "cubic bernstein in 3d": (lambda: splines(5, 3, 3, repeats=3), 1.5, 55),
    "lagrange of degree 6": (lambda: lagrange(10, 6, 2), 1.7, 24),
    "splines with convection": (lambda: splines(14, 2, 3, wind=0.5), 1.5, 15),
    "degree 6 with convection": (lambda: lagrange(12, 6, 2, wind=3), 3.2, 25),
    "cubic splines with convection, which need their promotions": (
        lambda: splines(100, 3, 2, wind=1),
        2,
        20,
    ),
}
KOKKOS = ("--set", "rbamg: execution=kokkos")
FACTORIES = ("--xml", SOURCE_DIR / "example/xml/factories.xml")
INDEPENDENT = ("--set", "rbamg: splitting=independent set")


@pytest.mark.parametrize("name", PROBLEMS)
def test_long_rows_coarsen_quickly(rbamg, name):
    make, complexity, iterations = PROBLEMS[name]
    a = make()
    for form, ranks in ((a, 1), (rows_scaled(a), 3)):
        report = rbamg.solve_seeded(form, ranks=ranks)
        assert report["operator_complexity"] <= complexity
        assert report["iterations"] <= iterations


def test_independent_sets_do_so_on_both_paths(rbamg):
    a = lagrange(10, 6, 2)
    host = rbamg.solve_seeded(a, *INDEPENDENT)
    kokkos = rbamg.solve_seeded(a, *KOKKOS, ranks=3)
    assert host["operator_complexity"] <= 1.8
    assert kokkos["levels"][1]["rows"] == host["levels"][1]["rows"]


def test_a_given_promotion_bound_is_taken_at_its_word(rbamg):
    report = rbamg.solve_seeded(splines(45, 5, 2), "--set", "rbamg: promotion bound=2.01")
    assert report["levels"][1]["rows"] > 0.5 * report["levels"][0]["rows"]


@pytest.mark.parametrize("flags", [(), KOKKOS, FACTORIES, ("--set", "coarse: max size=50")])
@pytest.mark.parametrize("ranks", [1, 3])
def test_a_stalled_level_is_not_repeated(rbamg, flags, ranks):
    bound = ("--set", "rbamg: promotion bound=0.5")
    report = rbamg.solve_seeded(lagrange(3, 10, 2), *bound, *flags, ranks=ranks)
    rows = [level["rows"] for level in report["levels"]]
    assert len(rows) == len(set(rows)) + 1
    assert any("stalled" in note for note in report["notes"])
