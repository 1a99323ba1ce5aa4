"""Indefinite matrices converge, since coarsening ends at a level that still has their waves."""

import numpy as np
import pytest
import scipy.sparse as sp
from conftest import laplacian
from elasticity import cantilever
from meshes import rows_scaled

SIDE = 210
ENDED = "would lose its waves"


def helmholtz(waves, side=SIDE, wind=0.0):
    """With this many wavelengths along a side, between walls."""
    return laplacian(side, wind) - (2 * np.pi * waves / side) ** 2 * sp.identity(side**2)


def radiating(waves, side, dimensions):
    """The same with absorbing walls."""
    k = 2 * np.pi * waves / side
    line = sp.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(side, side), dtype=complex).tolil()
    line[0, 0] = line[-1, -1] = 1 - 1j * k
    a = line
    for _ in range(dimensions - 1):
        a = sp.kronsum(a, line)
    return sp.csr_matrix(a - k**2 * sp.identity(side**dimensions))


def well():
    y, x = np.indices((SIDE, SIDE)).reshape(2, -1) / SIDE - 0.4
    return laplacian(SIDE) - sp.diags(0.08 * np.exp(-(x**2 + y**2) / 0.04))


def vibrating():
    a, _ = cantilever(70, 70)
    return a - 0.006 * sp.diags(a.diagonal())


def columns_scaled(a):
    return rows_scaled(a.T, decades=1, seed=0).T


def ended(report):
    return any(ENDED in note for note in report["notes"])


# With the ceiling of iterations.
INDEFINITE = {
    "walls": (lambda: helmholtz(6), 21),
    "negative": (lambda: -helmholtz(6), 21),
    "scaled rows": (lambda: rows_scaled(helmholtz(6)), 24),
    "wind": (lambda: helmholtz(6, wind=0.01), 27),
    "well": (well, 33),
    "radiating": (lambda: radiating(7, 150, 2), 17),
    "times i": (lambda: 1j * radiating(7, 150, 2), 17),
    "three dimensions": (lambda: radiating(2.5, 22, 3), 8),
    "elastic": (vibrating, 55),
}


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("name", INDEFINITE)
def test_coarsening_ends_while_the_waves_are_resolved(rbamg, name, ranks):
    make, ceiling = INDEFINITE[name]
    report = rbamg.solve_seeded(make(), ranks=ranks)
    assert report["iterations"] <= ceiling
    assert ended(report)
    assert report["levels"][-1]["rows"] <= 0.51 * report["levels"][0]["rows"]


@pytest.mark.parametrize(
    "make",
    [
        lambda: helmholtz(0.6),
        lambda: columns_scaled(laplacian(SIDE, wind=1)),
        lambda: columns_scaled(columns_scaled(laplacian(SIDE)).T),
        lambda: laplacian(40) @ laplacian(40),
    ],
    ids=["shifted a little", "scaled columns", "scaled on both sides", "plate"],
)
def test_definite_matrices_are_coarsened_to_the_end(rbamg, make):
    report = rbamg.solve_seeded(make())
    assert not ended(report)
    assert report["levels"][-1]["rows"] <= 200


def test_a_costly_factorization_is_spared_while_coarser_levels_do(rbamg):
    report = rbamg.solve_seeded(radiating(1, 32, 3))
    assert report["levels"][-1]["rows"] <= 2000
    assert report["iterations"] <= 12


@pytest.mark.parametrize(
    "setting", ["coarse: max size=200", "coarse: type=KLU", "rbamg: direct solve max size=200"]
)
def test_a_list_that_describes_the_last_level_is_obeyed(rbamg, setting):
    report = rbamg.solve_seeded(helmholtz(3), "--set", setting)
    assert not ended(report)
    assert report["levels"][-1]["rows"] <= 200


def test_the_diagnosis_names_the_limit_that_kept_a_finer_level_from_being_last(rbamg, write):
    flags = ["--set", "rbamg: direct solve max size=3000", "--max-iterations", 60, "--json"]
    run = rbamg("solve", write("A.mtx", helmholtz(10)), *flags)
    assert run.status == 1
    assert ENDED in run.json["diagnosis"]
    assert "rbamg: direct solve max size" in run.json["diagnosis"]
