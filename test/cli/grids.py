"""Finite differences and volumes on regular grids of the unit square."""

from collections.abc import Callable

import numpy as np
import scipy.sparse as sp
from scipy.ndimage import gaussian_filter

Wind = Callable[[np.ndarray, np.ndarray], tuple]


def upwind(side: int, wind: Wind, diffusion: float = 0.0) -> sp.csr_matrix:
    """Convection-diffusion with a Dirichlet boundary; wind(x, y) gives both components."""
    y, x = (np.indices((side, side)).reshape(2, -1) + 1) / (side + 1)
    behind = sp.identity(side) - sp.eye(side, k=-1)
    differences = sp.kron(sp.identity(side), behind), sp.kron(behind, sp.identity(side))
    a = 0
    for speed, difference in zip(wind(x, y), differences, strict=True):
        for sign, towards in ((1, difference), (-1, difference.T)):
            a += sp.diags(np.maximum(sign * speed + 0 * x, 0) / (side + 1) + diffusion) @ towards
    a.eliminate_zeros()
    return sp.csr_matrix(a)


def central(side: int, wind: Wind) -> sp.csr_matrix:
    """The same by central differences; wind(x, y) gives the mesh Peclet numbers."""
    y, x = (np.indices((side, side)).reshape(2, -1) + 1) / (side + 1)
    slope = sp.eye(side, k=1) - sp.eye(side, k=-1)
    differences = sp.kron(sp.identity(side), slope), sp.kron(slope, sp.identity(side))
    a = upwind(side, lambda x, y: (0, 0), diffusion=1.0)
    for speed, difference in zip(wind(x, y), differences, strict=True):
        a += sp.diags(speed + 0 * x) @ difference
    return sp.csr_matrix(a)


def porous(side: int, solid: float = 0.0, contrast: float = 1.0) -> sp.csr_matrix:
    """Pressure in seeded pores, of which most are sealed. It is fixed along one edge.

    Half of the fluid conducts `contrast` times better than the rest. Solid cells conduct `solid`,
    and are left out if that is zero.
    """
    random = np.random.default_rng(0)
    pores, phase = (gaussian_filter(random.normal(size=(side, side)), 1.5) for _ in range(2))
    k = np.where(pores > 0, np.where(phase > 0, contrast, 1), solid).ravel()
    cells = np.arange(side**2).reshape(side, side)
    i = np.concatenate([cells[:-1].ravel(), cells[:, :-1].ravel()])
    j = np.concatenate([cells[1:].ravel(), cells[:, 1:].ravel()])
    faces = np.minimum(k[i], k[j]) * random.uniform(0.5, 1.5, len(i))
    coupling = sp.csr_matrix((faces, (i, j)), shape=(side**2, side**2))
    coupling += coupling.T
    diagonal = coupling @ np.ones(side**2) + k * (cells.ravel() < side)
    return sp.csr_matrix(sp.diags(diagonal) - coupling)[diagonal > 0][:, diagonal > 0]
