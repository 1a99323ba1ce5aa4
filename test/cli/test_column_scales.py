"""Scaled columns, as where unknowns have their own units: the constant is then not near null."""

import numpy as np
import pytest
import scipy.sparse as sp
from conftest import random_vectors
from coupled import equal_order, linear_euler
from elasticity import cantilever
from grids import central, porous
from meshes import eliminated, normalized, rows_scaled, supg, time_step

MATRICES = {
    "central": lambda: central(120, lambda x, y: (3 * y - 1.5, 1.5 - 3 * x)),
    "triangles": lambda: eliminated(*supg(100, 2e-5, wind=1)),
}


def units(kind, rows):
    if kind == "random":
        return 10 ** (2 * random_vectors(rows, seed=5).ravel())
    side = round(rows**0.5)
    y, x = np.divmod(np.arange(rows), side)
    inside = {"disc": np.hypot(x - side / 2, y - side / 2) < side / 4, "half": y > side / 2}[kind]
    return np.where(inside, 1e3, 1)


def solve_scaled(rbamg, a, unit, *flags, ranks=1):
    """For the b of the unscaled matrix, which leaves the residuals comparable."""
    b = a @ random_vectors(a.shape[0])
    return rbamg.solve_system(a @ sp.diags(unit), b, *flags, ranks=ranks)


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("name", MATRICES)
def test_convection_takes_the_iterations_of_the_unscaled_matrix(rbamg, name, ranks):
    a = MATRICES[name]()
    plain = rbamg.solve_seeded(a, ranks=ranks)["iterations"]
    for kind in ("random", "disc"):
        report = solve_scaled(rbamg, a, units(kind, a.shape[0]), ranks=ranks)
        assert report["iterations"] <= plain + 2


def test_a_symmetrizer_shows_the_scale_on_rough_coefficients(rbamg):
    a = porous(120, solid=1e-4, contrast=1e3)
    report = solve_scaled(rbamg, a, units("random", a.shape[0]))
    assert report["iterations"] <= rbamg.solve_seeded(a)["iterations"] + 2


def test_sweeps_find_the_scale_where_rows_have_another(rbamg):
    a = rows_scaled(eliminated(*supg(100, 1e-3, wind=1)))
    report = solve_scaled(rbamg, a, units("random", a.shape[0]))
    assert report["iterations"] <= 2 * rbamg.solve_seeded(a)["iterations"]


# Against the flow, a jump enlarges only entries that have the sign of the diagonal.
@pytest.mark.parametrize("wind", [(4, 3), (-4, -3)])
@pytest.mark.parametrize("kind", ["random", "half"])
def test_a_convective_step_is_still_left_to_relaxation(rbamg, wind, kind):
    a = time_step(70, 0.03, wind)
    report = solve_scaled(rbamg, a, units(kind, a.shape[0]))
    assert len(report["levels"]) == 1
    assert report["iterations"] <= rbamg.solve_seeded(a)["iterations"] + 2


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize(
    "system",
    [lambda: linear_euler(0.3, 100), lambda: equal_order(60, 1, 0)],
    ids=["Euler", "Stokes"],
)
def test_a_system_takes_the_iterations_of_the_unscaled_one(rbamg, system, ranks):
    a, size = system()
    flags = ["--block-size", size]
    plain = rbamg.solve_seeded(a, *flags, ranks=ranks)["iterations"]
    for kind in ("random", "half"):
        report = solve_scaled(rbamg, a, units(kind, a.shape[0]), *flags, ranks=ranks)
        assert report["iterations"] <= plain + 2


def test_elasticity_with_a_unit_diagonal_keeps_its_iterations_and_cg(rbamg):
    a, _ = cantilever(70, 70)
    report = rbamg.solve_seeded(normalized(a))
    assert report["iterations"] <= rbamg.solve_seeded(a)["iterations"] + 2
    assert report["krylov"] == "cg"
