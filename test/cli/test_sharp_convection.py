"""Schemes of higher order for steady, strong convection, in a closed flow on a regular grid."""

import itertools

import numpy as np
import pytest
import scipy.sparse as sp
from meshes import eliminated, rows_scaled, some_rows_scaled, supg, time_step, with_boundary_rows

# A value that equals the default counts as not given.
USUAL = ("--set", "rbamg: weight threshold=0.28000001")


def vortex(x, y):
    return 4 * x * (x - 1) * (1 - 2 * y), -4 * y * (y - 1) * (1 - 2 * x)


def upwind_biased(side, peclet, stencil):
    """The stencil is that of a derivative along the flow, from two points upstream."""
    y, x = (np.indices((side, side)).reshape(2, -1) + 1) / (side + 1)
    line = sp.diags([-1.0, 2.0, -1.0], [-1, 0, 1], (side, side))
    slope = sp.diags(stencil, range(-2, len(stencil) - 2), (side, side))
    a = sp.kronsum(line, line) / peclet
    slopes = sp.kron(sp.identity(side), slope), sp.kron(slope, sp.identity(side))
    for speed, along in zip(vortex(x, y), slopes, strict=True):
        a += sp.diags(np.maximum(speed, 0)) @ along + sp.diags(np.maximum(-speed, 0)) @ along.T
    return sp.csr_matrix(a)


def multilinear_supg(side, peclet, dimensions=2):
    """The matrix before any boundary condition, and the flags of its boundary rows."""
    grid = np.indices((side,) * dimensions).reshape(dimensions, -1).T
    corners = np.array(list(itertools.product((0, 1), repeat=dimensions)))
    first = np.flatnonzero((grid < side - 1).all(axis=1))
    cells = first[:, None] + corners @ side ** np.arange(dimensions)[::-1]
    flow = np.stack(vortex(*((grid[first, :2] + 0.5) / (side - 1)).T), axis=1)
    tau = 1 / np.hypot(2 * np.linalg.norm(flow, axis=1), 12 / peclet)
    local = 0
    for point in 0.5 + (corners - 0.5) / np.sqrt(3):
        factors = np.where(corners, point, 1 - point)
        shapes = factors.prod(axis=1)
        gradients = (shapes[:, None] / factors * (2 * corners - 1)).T
        along = flow @ gradients[:2]
        tests = shapes + tau[:, None] * along
        local = local + gradients.T @ gradients / peclet + tests[:, :, None] * along[:, None, :]
    rows, columns = np.repeat(cells, len(corners), axis=1), np.tile(cells, len(corners))
    a = sp.csr_matrix((local.ravel(), (rows.ravel(), columns.ravel())))
    return a, ((grid == 0) | (grid == side - 1)).any(axis=1)


# The matrix, and a ceiling on its iterations.
SCHEMES = {
    "second order": (lambda: upwind_biased(200, 1000, [0.5, -2, 1.5]), 19),
    "quick": (lambda: upwind_biased(200, 1000, [1 / 8, -7 / 8, 3 / 8, 3 / 8]), 33),
    "supg": (lambda: eliminated(*multilinear_supg(220, 1000)), 24),
    "trilinear supg": (lambda: eliminated(*multilinear_supg(40, 3000, dimensions=3)), 34),
    "scaled supg": (lambda: rows_scaled(with_boundary_rows(*multilinear_supg(220, 1000), 1)), 25),
}


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("name", SCHEMES)
def test_little_diffusion_across_the_flow_converges(rbamg, name, ranks):
    matrix, ceiling = SCHEMES[name]
    report = rbamg.solve_seeded(matrix(), ranks=ranks)
    assert report["iterations"] <= ceiling
    assert report["operator_complexity"] <= 3.6


def test_the_search_for_a_row_scale_is_guarded_as_sweeps_are(rbamg):
    matrix, ceiling = SCHEMES["trilinear supg"]
    a = some_rows_scaled(matrix(), lambda place: place > 0.5)
    assert rbamg.solve_seeded(a)["iterations"] <= ceiling


@pytest.mark.parametrize(("side", "dimensions"), [(120, 2), (24, 3)])
def test_more_sweeps_take_fewer_iterations(rbamg, side, dimensions):
    a = eliminated(*multilinear_supg(side, 300, dimensions))
    default, more = (
        rbamg.solve_seeded(a, *flags)["iterations"] for flags in ((), ("--set", "rbamg: sweeps=8"))
    )
    assert more < default


OTHERS = {
    "weak convection": lambda: eliminated(*multilinear_supg(60, 2)),
    "weak trilinear": lambda: eliminated(*multilinear_supg(16, 2, dimensions=3)),
    "tetrahedra": lambda: eliminated(*supg(17, 1e-4, wind=1, dimensions=3)),
    "time step": lambda: time_step(60, 0.1, wind=(2, 1)),
}


@pytest.mark.parametrize("name", OTHERS)
def test_other_matrices_keep_the_usual_weights(rbamg, name):
    default, usual = (rbamg.solve_seeded(OTHERS[name](), *flags) for flags in ((), USUAL))
    assert default["levels"] == usual["levels"]


def test_a_threshold_that_is_set_holds(rbamg):
    a = upwind_biased(60, 1000, [0.5, -2, 1.5])
    default, usual = (rbamg.solve_seeded(a, *flags) for flags in ((), USUAL))
    assert default["levels"][1]["nonzeros"] > usual["levels"][1]["nonzeros"]
