"""Systems whose equations exchange something or drive each other, with their block size."""

import numpy as np
import pytest
import scipy.sparse as sp
from coupled import (
    ONE,
    SIDE,
    H,
    L,
    X,
    central_convection,
    equal_order,
    exchange,
    linear_euler,
    stabilized,
    vortex,
)
from discontinuous import galerkin
from meshes import rows_scaled

on_one_and_three_ranks = pytest.mark.parametrize("ranks", [1, 3])

SYSTEMS = {
    "dual porosity": (lambda: exchange(L, 1e-4 * L, 100 * ONE), 7),
    "immobile species": (lambda: exchange(L, 1e-6 * ONE, 10 * ONE), 9),
    "two temperatures": (
        lambda: exchange(1e-4 * L + vortex(), 1e-2 * L, sp.diags(10 ** (8 * X - 6))),
        7,
    ),
    "Stokes": (lambda: stabilized(L, 0.1 * H**2, -1), 13),
    "Oseen": (lambda: stabilized(1e-2 * L + vortex(), H**2 / (0.04 + H), 1), 14),
    "Euler time step": (lambda: linear_euler(0.5, 10), 7),
    "steady Euler": (lambda: linear_euler(0.5, 1e4), 11),
    "central convection": (central_convection, 10),
    "bilinear Stokes": (lambda: equal_order(120, 1, 0), 17),
    "bilinear Oseen": (lambda: equal_order(120, 1e-2, 1), 16),
    "low Mach number": (lambda: linear_euler(0.05, 1e3), 16),
    "modal DG": (lambda: (galerkin(48, 1, 1, 0, "tensor"), 4), 17),
}


def iterations(rbamg, a, size, ranks=1):
    report = rbamg.solve_seeded(a, "--block-size", size, ranks=ranks)
    assert len(report["levels"]) >= 3
    return report["iterations"]


@on_one_and_three_ranks
@pytest.mark.parametrize("name", SYSTEMS)
def test_coupled_systems_converge(rbamg, name, ranks):
    make, ceiling = SYSTEMS[name]
    assert iterations(rbamg, *make(), ranks=ranks) <= ceiling


@pytest.mark.parametrize("name", ["two temperatures", "steady Euler"])
def test_units_hardly_matter(rbamg, name):
    make, ceiling = SYSTEMS[name]
    a, size = make()
    units = sp.diags(np.tile(100.0 ** np.arange(size), SIDE**2))
    assert iterations(rbamg, rows_scaled(a) @ units, size) <= ceiling + 2
