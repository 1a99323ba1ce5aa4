"""Finite elements on graded meshes, and anisotropy that does not follow the mesh."""

import functools

import numpy as np
import pytest
import scipy.sparse as sp
from meshes import eliminated, line, rows_scaled, with_boundary_rows

SLOPES = np.array([[1, -1], [-1, 1]])
SHAPES = np.array([[2, 1], [1, 2]]) / 6
SHAPE_BY_SLOPE = np.array([[-1, 1], [-1, 1]]) / 2


def graded(cells, ratio):
    """Cell widths on the unit interval, which grow by this ratio from both walls to the middle."""
    widths = ratio ** (1 - abs(np.linspace(-1, 1, cells)))
    return widths / widths.sum()


CHANNEL = graded(160, 1000), graded(160, 1)


def term(axes, test=None, trial=None):
    """The integrals of test times trial functions, each differentiated along the given axis."""

    def factor(axis, widths):
        if test == trial == axis:
            return line(SLOPES, 1 / widths)
        if axis in (test, trial):
            return line(SHAPE_BY_SLOPE if axis == trial else SHAPE_BY_SLOPE.T, widths**0)
        return line(SHAPES, widths)

    return sp.csr_matrix(functools.reduce(sp.kron, [factor(*pair) for pair in enumerate(axes)]))


def diffusion(axes):
    return sum(term(axes, axis, axis) for axis in range(len(axes)))


def walls(axes, *normals):
    index = np.indices([len(widths) + 1 for widths in axes]).reshape(len(axes), -1)
    return np.any([index[axis] % len(axes[axis]) == 0 for axis in normals], axis=0)


def channel(*normals, axes=CHANNEL):
    return eliminated(diffusion(axes), walls(axes, *normals))


def boundary_layer():
    along = term(CHANNEL, None, 1) + term(CHANNEL, 1, 1) / 320
    return eliminated(0.01 * diffusion(CHANNEL) + along, walls(CHANNEL, 0, 1))


def biquadratic(cells=90):
    slopes = np.array([[7, -8, 1], [-8, 16, -8], [1, -8, 7]]) / 3
    shapes = np.array([[4, 2, -1], [2, 16, 2], [-1, 2, 4]]) / 30
    uneven, thin = 10 ** np.random.default_rng(1).uniform(-1, 0, cells), np.full(cells, 0.01)
    a = sp.kron(line(slopes, 1 / uneven), line(shapes, thin))
    a += sp.kron(line(shapes, uneven), line(slopes, 1 / thin))
    return eliminated(sp.csr_matrix(a), walls([range(2 * cells)] * 2, 1))


def closed_field_lines(side=200, across=1e-3):
    y, x = np.pi * (np.indices((side, side)).reshape(2, -1) + 0.5) / side
    field = np.array([np.cos(y) * np.sin(x), -np.cos(x) * np.sin(y)])
    field /= np.linalg.norm(field, axis=0)
    cell = [np.ones(1)] * 2
    local = across * diffusion(cell).toarray() + sum(
        np.multiply.outer(field[i] * field[j], term(cell, 1 - i, 1 - j).toarray())
        for i, j in np.ndindex(2, 2)
    )
    first = np.arange((side + 1) ** 2).reshape(side + 1, -1)[:-1, :-1].ravel()
    nodes = first[:, None] + [0, 1, side + 1, side + 2]
    a = sp.csr_matrix((local.ravel(), (np.repeat(nodes, 4), np.tile(nodes, 4).ravel())))
    return eliminated(a + a.T, walls([np.ones(side)] * 2, 0, 1))


# The matrix, and a ceiling on its iterations.
PROBLEMS = {
    "fixed walls": (lambda: channel(0, 1), 9),
    "corners": (lambda: channel(0, axes=(graded(160, 300), graded(160, 3000))), 10),
    "hexahedra": (lambda: channel(0, 1, 2, axes=(graded(50, 300), *[graded(20, 1)] * 2)), 10),
    "biquadratic": (biquadratic, 10),
    "boundary layer": (boundary_layer, 11),
    "closed field lines": (closed_field_lines, 27),
}


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("name", PROBLEMS)
def test_couplings_that_cancel_are_not_followed(rbamg, name, ranks):
    matrix, ceiling = PROBLEMS[name]
    a = matrix()
    for form in (a, rows_scaled(a, 1)):
        report = rbamg.solve_seeded(form, ranks=ranks)
        assert report["iterations"] <= ceiling
        assert report["operator_complexity"] <= 2.45


@pytest.mark.parametrize("kept", [False, True])
def test_rows_beside_a_fixed_wall_interpolate_linearly(rbamg, kept):
    axes = graded(40, 1) / 1000, graded(16, 1), graded(16, 1)
    a, fixed = diffusion(axes), walls(axes, 0, 1, 2)
    a = with_boundary_rows(a, fixed, 1) if kept else eliminated(a, fixed)
    assert rbamg.solve_seeded(a)["iterations"] <= 10


@pytest.mark.parametrize("ranks", [1, 3])
def test_elasticity_on_a_graded_mesh(rbamg, ranks):
    axes = graded(100, 1000), graded(100, 1)
    a = sp.kron(diffusion(axes), np.eye(2))
    for i, j in np.ndindex(2, 2):
        a += sp.kron(1.5 * term(axes, i, j) + term(axes, j, i), np.outer(*np.eye(2)[[i, j]]))
    a = eliminated(sp.csr_matrix(a + a.T), np.repeat(walls(axes, 0, 1), 2))
    assert rbamg.solve_seeded(a, "--block-size", 2, ranks=ranks)["iterations"] <= 13


def test_the_kokkos_path_follows_the_same_couplings(rbamg):
    a = channel(0, 1)
    host, device = (
        rbamg.solve_seeded(a, "--set", f"rbamg: {setting}")
        for setting in ("splitting=independent set", "execution=kokkos")
    )
    assert [level["rows"] for level in host["levels"]] == [
        level["rows"] for level in device["levels"]
    ]
    assert max(host["iterations"], device["iterations"]) <= 13
