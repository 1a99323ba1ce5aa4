"""GMRES keeps its slowest errors over a restart."""

import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp
from conftest import laplacian, random_vectors, relative_residual

SIDE = 60
GMRES = ["--krylov", "gmres", "--set", "coarse: max size=30"]


def restart(length):
    return ["--set", f"solver: restart={length}"]


def indefinite(wind):
    """The last level is too coarse for it, so the cycle gets a few errors wrong."""
    return laplacian(SIDE, wind) - 0.08 * sp.identity(SIDE**2)


@pytest.mark.parametrize(("wind", "ranks"), [(0, 1), (0.02, 1), (0.02, 3)])
def test_a_short_basis_does_not_stall(rbamg, wind, ranks):
    """Plain restarts take over seven times the iterations of a whole basis."""
    whole = rbamg.solve_seeded(indefinite(wind), *GMRES, *restart(200), ranks=ranks)["iterations"]
    assert whole > 20
    short = rbamg.solve_seeded(indefinite(wind), *GMRES, *restart(20), ranks=ranks)["iterations"]
    assert whole <= short <= 2.5 * whole


@pytest.mark.parametrize("tolerance", [1e-13, 1e-20])
def test_rounding_is_reached(rbamg, write, tolerance):
    run = rbamg(
        "solve",
        write("A.mtx", indefinite(0.02)),
        *GMRES,
        *restart(20),
        "--tol",
        tolerance,
        "--json",
    )
    assert run.json["relative_residual"] <= 1e-13
    assert run.json["converged"] or "rounding" in run.json["diagnosis"]


@pytest.mark.parametrize("ranks", [1, 2])
def test_an_inconsistent_system_ends_at_its_best_iterate(rbamg, write, ranks):
    a = laplacian(SIDE)
    a = a - sp.diags(a @ np.ones(SIDE**2))
    b = random_vectors(SIDE**2) + 0.1
    files = [write("A.mtx", a), "--rhs", write("b.mtx", b), "--output", "x.mtx"]
    run = rbamg("solve", *files, *GMRES, *restart(10), "--json", ranks=ranks)
    assert run.status == 1
    residual = relative_residual(a, b, scipy.io.mmread(rbamg.folder / "x.mtx"))
    least_possible = b.mean() * SIDE / np.linalg.norm(b)
    assert residual < 1.5 * least_possible
    assert run.json["relative_residual"] == pytest.approx(residual, rel=0.02)
