"""Systems on regular grids, whose zeros are not stored. Each comes with the field and the position
of its rows, which are listed by field."""

import functools
import itertools

import numpy as np
import scipy.sparse as sp

System = tuple[sp.csr_matrix, np.ndarray, np.ndarray]


def product(factors: list[sp.spmatrix]) -> sp.csr_matrix:
    return functools.reduce(sp.kron, factors).tocsr()


def without_zeros(a: sp.spmatrix) -> sp.csr_matrix:
    a = sp.csr_matrix((a + a.T) / 2)
    a.data[np.abs(a.data) < 1e-12 * np.abs(a.data).max()] = 0
    a.eliminate_zeros()
    return a


def positions(lines: list[np.ndarray]) -> np.ndarray:
    return np.array(list(itertools.product(*lines)))


def viscous_stress(cells: int, dimensions: int, contrast: float = 1.0) -> System:
    """The velocities on the inner faces of a staggered grid, between walls without friction."""
    axes = range(dimensions)
    across = sp.diags([-1.0, 1.0], [-1, 0], shape=(cells, cells - 1))
    centres, faces = np.arange(cells) + 0.5, np.arange(1.0, cells)

    def grid(*staggered: int) -> np.ndarray:
        return positions([faces if axis in staggered else centres for axis in axes])

    def derivative(field: int, along: int) -> sp.spmatrix:
        factors = [sp.identity(cells - (axis == field)) for axis in axes]
        factors[along] = across if along == field else -across.T
        return sp.kron(np.eye(dimensions)[field], product(factors))

    def energy(strain: sp.spmatrix, points: np.ndarray) -> sp.spmatrix:
        viscosity = contrast ** (np.prod(np.sin(5 * points / cells), axis=1) / 2)
        return strain.T @ sp.diags(viscosity) @ strain

    a = sum(2 * energy(derivative(c, c), grid()) for c in axes)
    for c, d in itertools.combinations(axes, 2):
        a += energy(derivative(c, d) + derivative(d, c), grid(c, d))
    points = np.concatenate([grid(c) for c in axes])
    return without_zeros(a), np.repeat(axes, len(points) // dimensions), points


def block_on_mirrors(cells: int, dimensions: int) -> System:
    """Multilinear elasticity. Each displacement is eliminated on one plane of symmetry."""
    axes = range(dimensions)
    slope = sp.diags([-1.0, 1.0], [0, 1], shape=(cells, cells + 1))
    gauss = 0.5 + np.array([[-0.5, 0.5], [0.5, -0.5]]) / np.sqrt(3)
    values = sp.vstack([sp.diags(list(g), [0, 1], shape=slope.shape) for g in gauss])

    def derivative(field: int, along: int) -> sp.spmatrix:
        factors = [sp.vstack([slope, slope]) if axis == along else values for axis in axes]
        return sp.kron(np.eye(dimensions)[field], product(factors))

    strains = [derivative(c, d) + derivative(d, c) for c in axes for d in axes]
    divergence = sum(derivative(c, c) for c in axes)
    a = without_zeros(sum(e.T @ e for e in strains) + 3 * divergence.T @ divergence)
    points = np.tile(positions([np.arange(cells + 1.0)] * dimensions), (dimensions, 1))
    field = np.repeat(axes, len(points) // dimensions)
    free = points[np.arange(len(field)), field] > 0
    return a[free][:, free], field[free], points[free]


def by_cell(field: np.ndarray, points: np.ndarray) -> np.ndarray:
    """The order in which each cell or node lists its rows together."""
    return np.lexsort((field, *np.floor(points).T[::-1]))
