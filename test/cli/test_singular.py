"""Consistent systems in which small parts of the domain have null vectors of their own."""

import numpy as np
import pytest
import scipy.sparse as sp
from elasticity import cantilever, jittered_mesh, rigid_body_modes, stiffness
from grids import porous, upwind
from meshes import rows_scaled

KOKKOS = ("--set", "rbamg: execution=kokkos")

everywhere = pytest.mark.parametrize(("ranks", "flags"), [(1, ()), (3, ()), (2, KOKKOS)])


def solve(rbamg, a, *flags, ranks=1):
    report = rbamg.solve_seeded(a, *flags, ranks=ranks)
    assert len(report["levels"]) >= 3
    return report


@everywhere
@pytest.mark.parametrize("medium", [{}, {"contrast": 1e6}, {"solid": 1e-13}, {"solid": 1e-16}])
def test_sealed_pores(rbamg, medium, ranks, flags):
    report = solve(rbamg, porous(150, **medium), *flags, ranks=ranks)
    assert report["iterations"] <= 11
    assert flags or report["krylov"] == "cg"


def test_sealed_pores_with_any_sign_and_row_scale(rbamg):
    a = porous(150)
    plain, negated = solve(rbamg, a), solve(rbamg, -a)
    assert (negated["krylov"], negated["iterations"]) == ("cg", plain["iterations"])
    assert solve(rbamg, rows_scaled(a))["iterations"] <= plain["iterations"] + 1


def test_sealed_pores_under_a_stock_smoother(rbamg):
    assert solve(rbamg, porous(150), "--set", "smoother: type=RELAXATION")["iterations"] <= 9


@everywhere
def test_flow_from_sources_and_into_sinks(rbamg, ranks, flags):
    a = upwind(200, lambda x, y: (np.sin(9 * x), np.sin(8 * y + x)), 1e-5)
    for form in (a, a.T.tocsr()):
        assert solve(rbamg, form, *flags, ranks=ranks)["iterations"] <= 7


@pytest.mark.parametrize("ranks", [1, 3])
def test_loose_elastic_bodies(rbamg, write, ranks):
    a, modes = cantilever(20, 9, 9)
    bodies = [jittered_mesh((side,) * 3) for side in (2, 3, 4, 5)]
    a = sp.block_diag([a, *(stiffness(*body) for body in bodies)], format="csr")
    modes = write("modes.mtx", np.vstack([modes, *(rigid_body_modes(p) for p, _ in bodies)]))
    report = solve(rbamg, a, "--block-size", 3, "--nullspace", modes, ranks=ranks)
    assert report["iterations"] <= 19
