"""Linear elasticity with linear elements on seeded Delaunay meshes."""

import itertools
import math
from collections.abc import Callable

import numpy as np
import scipy.sparse as sp
from scipy.spatial import Delaunay

# Of the cells' centres.
Modulus = Callable[[np.ndarray], np.ndarray] | None


def jittered_mesh(shape: tuple[int, ...]) -> tuple[np.ndarray, np.ndarray]:
    """The points of a grid of unit spacing, moved within its box, and their simplices."""
    grid = np.indices(shape).reshape(len(shape), -1).T
    movable = (grid > 0) & (grid < np.array(shape) - 1)
    points = grid + movable * np.random.default_rng(1).uniform(-0.25, 0.25, grid.shape)
    return points, Delaunay(points).simplices


def solid_cells(points: np.ndarray, cells: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The cells that are no slivers, the gradients of their hat functions, and their volumes."""
    corners = np.concatenate([np.ones((*cells.shape, 1)), points[cells]], axis=2)
    volume = np.abs(np.linalg.det(corners)) / math.factorial(points.shape[1])
    solid = volume > 0.1 * volume.mean()
    return cells[solid], np.linalg.inv(corners[solid])[:, 1:, :], volume[solid]


def assembled(cells: np.ndarray, local: np.ndarray) -> sp.csr_matrix:
    """`local` goes by cell, and by corner and unknown of the row and then of the column."""
    size = local.shape[2]
    unknowns = (cells[:, :, None] * size + np.arange(size)).reshape(len(local), -1)
    width = unknowns.shape[1]
    rows, columns = np.repeat(unknowns, width, axis=1), np.tile(unknowns, width)
    return sp.csr_matrix((local.ravel(), (rows.ravel(), columns.ravel())))


def stiffness(
    points: np.ndarray, cells: np.ndarray, poisson: float = 0.3, modulus: Modulus = None
) -> sp.csr_matrix:
    dimensions = points.shape[1]
    cells, gradient, volume = solid_cells(points, cells)
    if modulus:
        volume = volume * modulus(points[cells].mean(axis=1))
    outer = np.einsum("eai,ebj,e->eiajb", gradient, gradient, volume)
    laplace = np.einsum("eicjc,ab->eiajb", outer, np.eye(dimensions))
    local = 2 * poisson / (1 - 2 * poisson) * outer + outer.swapaxes(2, 4) + laplace
    return assembled(cells, local)


def rigid_body_modes(points: np.ndarray) -> np.ndarray:
    """Translations, then rotations."""
    axes = np.eye(points.shape[1])
    modes = [np.tile(axis, len(points)) for axis in axes]
    for first, second in itertools.combinations(axes, 2):
        modes.append((points @ (np.outer(first, second) - np.outer(second, first))).ravel())
    return np.array(modes).T


def cantilever(*shape: int, modulus: Modulus = None) -> tuple[sp.csr_matrix, np.ndarray]:
    """The matrix and rigid-body modes of a body clamped at the start of its first axis."""
    points, cells = jittered_mesh(shape)
    free = np.repeat(points[:, 0] > 0, len(shape))
    return stiffness(points, cells, modulus=modulus)[free][:, free], rigid_body_modes(points)[free]
