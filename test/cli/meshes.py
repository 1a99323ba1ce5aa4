"""Finite elements on seeded Delaunay meshes of the unit square or cube, and on regular grids."""

import functools
import itertools
import math

import numpy as np
import scipy.sparse as sp
from scipy.spatial import Delaunay


def jittered_points(side, dimensions, seed):
    """Grid points with the interior ones moved at random, and which are on the boundary."""
    axes = np.meshgrid(*[np.linspace(0, 1, side)] * dimensions, indexing="ij")
    points = np.stack([axis.ravel() for axis in axes], axis=1)
    on_face = (points == 0) | (points == 1)
    jitter = np.random.default_rng(seed).uniform(-0.35, 0.35, points.shape) / (side - 1)
    return points + jitter * ~on_face, on_face.any(axis=1)


def supg(side, diffusion, wind=0.0, dimensions=2, contrast=0.0, seed=1):
    """Streamline-upwind convection-diffusion in a rotating flow, before any boundary condition.

    The diffusion varies between patches by factors of up to 10^contrast either way. Returns the
    matrix and the flags of its boundary rows.
    """
    points, boundary = jittered_points(side, dimensions, seed)
    cells = Delaunay(points).simplices
    corners = np.concatenate([np.ones((*cells.shape, 1)), points[cells]], axis=2)
    volume = np.abs(np.linalg.det(corners)) / math.factorial(dimensions)
    solid = volume > 1e-12
    cells, corners, volume = cells[solid], corners[solid], volume[solid]
    gradients = np.linalg.inv(corners)[:, 1:, :]
    centre = points[cells].mean(axis=1)

    patches = np.random.default_rng(seed).uniform(-contrast, contrast, (6, 6))
    patch = np.minimum((6 * centre).astype(int), 5)
    coefficient = diffusion * 10 ** patches[patch[:, 0], patch[:, 1]]
    x, y = centre[:, 0], centre[:, 1]
    flow = np.zeros_like(centre)
    flow[:, 0] = wind * 4 * x * (x - 1) * (1 - 2 * y)
    flow[:, 1] = -wind * 4 * y * (y - 1) * (1 - 2 * x)
    speed = np.linalg.norm(flow, axis=1)
    width = 1 / (side - 1)
    tau = 1 / (2 * speed / width + 12 * coefficient / width**2)

    along = np.einsum("ed,edj->ej", flow, gradients)
    test_function = 1 / (dimensions + 1) + tau[:, None] * along
    local = coefficient[:, None, None] * np.einsum("edi,edj->eij", gradients, gradients)
    local += test_function[:, :, None] * along[:, None, :]
    rows = np.repeat(cells, dimensions + 1, axis=1).ravel()
    columns = np.tile(cells, dimensions + 1).ravel()
    return sp.csr_matrix(((volume[:, None, None] * local).ravel(), (rows, columns))), boundary


def multilinear(side, tensor):
    """Diffusion with a constant tensor, by bilinear or trilinear elements; Dirichlet boundary."""
    stiffness, mass, slope = (
        sp.diags(stencil, [-1, 0, 1], (side, side))
        for stencil in ([-1, 2, -1], [1 / 6, 4 / 6, 1 / 6], [-0.5, 0, 0.5])
    )
    axes = range(len(tensor))
    a = 0
    for i, j in itertools.product(axes, axes):
        factors = [mass] * len(axes)
        factors[i], factors[j] = (stiffness, stiffness) if i == j else (slope, slope.T)
        a += tensor[i][j] * functools.reduce(sp.kron, factors)
    return sp.csr_matrix(a + a.T) / 2


def line(local, factors):
    """A row of cells, each with the local matrix times its factor."""
    degree = len(local) - 1
    whole = np.zeros((degree * len(factors) + 1,) * 2)
    for cell, factor in enumerate(factors):
        nodes = slice(degree * cell, degree * (cell + 1) + 1)
        whole[nodes, nodes] += factor * local
    return sp.csr_matrix(whole)


def time_step(side, diffusion=0.0, wind=(0, 0, 0), degree=1):
    """A consistent mass matrix plus diffusion and convection, on unit cells, in the wind's axes."""
    nodes = np.linspace(0, 1, degree + 1)
    shapes = [np.polynomial.Polynomial.fit(nodes, one, degree) for one in np.eye(degree + 1)]
    slopes = [shape.deriv() for shape in shapes]

    def along_a_line(tests, trials):
        local = np.array([[(u * v).integ(lbnd=0)(1) for u in trials] for v in tests])
        return line(local, np.ones(side))[1:-1, 1:-1]

    mass = along_a_line(shapes, shapes)
    a = functools.reduce(sp.kron, [mass] * len(wind))
    for axis, speed in enumerate(wind):
        factors = [mass] * len(wind)
        factors[axis] = diffusion * along_a_line(slopes, slopes) + speed * along_a_line(
            shapes, slopes
        )
        a += functools.reduce(sp.kron, factors)
    return sp.csr_matrix(a)


def eliminated(a, boundary):
    return a[~boundary][:, ~boundary]


def with_boundary_rows(a, boundary, diagonal):
    """Boundary rows become this multiple of the identity, and their columns stay."""
    kept = sp.csr_matrix(sp.diags(1.0 * ~boundary) @ a + sp.diags(diagonal * boundary))
    kept.eliminate_zeros()
    return kept


def shuffled_rows(nodes, block=1, seed=3):
    order = np.random.default_rng(seed).permutation(nodes)
    return (block * order[:, None] + np.arange(block)).ravel()


def shuffled(a, block=1, seed=2):
    order = shuffled_rows(a.shape[0] // block, block, seed)
    return a[order][:, order]


def normalized(a):
    scale = sp.diags(a.diagonal() ** -0.5)
    return scale @ a @ scale


def rows_scaled(a, decades=2, seed=3):
    return sp.diags(10 ** np.random.default_rng(seed).uniform(-decades, decades, a.shape[0])) @ a


def some_rows_scaled(a, where, factor=1e3):
    """`where` takes each row's place, from 0 to 1, and says whether the row is scaled."""
    return sp.diags(np.where(where(np.arange(a.shape[0]) / a.shape[0]), factor, 1)) @ a
