"""Discontinuous Galerkin on a square: interior penalties, and upwind fluxes."""

import numpy as np
import scipy.sparse as sp
from numpy.polynomial import legendre
from scipy.spatial import Delaunay


def line_operators(cells, degree, nodal):
    """Diffusion, mass and convection in one dimension."""
    basis = np.eye(degree + 1)
    if nodal:
        basis = np.linalg.inv(legendre.legvander(np.linspace(-1, 1, degree + 1), degree))
    slopes = 2 * cells * legendre.legder(basis)
    points, weights = legendre.leggauss(degree + 1)
    value, slope = legendre.legval(points, basis), legendre.legval(points, slopes)
    left, right = legendre.legval([-1, 1], basis).T
    left_slope, right_slope = legendre.legval([-1, 1], slopes).T

    def integral(test, trial):
        return (test * weights) @ trial.T / (2 * cells)

    def penalized(test, test_slope, trial, trial_slope):
        flux = (np.outer(test, trial_slope) + np.outer(test_slope, trial)) / 2
        return 4 * degree**2 * cells * np.outer(test, trial) - flux

    own = penalized(right, right_slope, right, right_slope)
    own += penalized(-left, left_slope, -left, left_slope) + integral(slope, slope)
    one, up = sp.identity(cells), sp.eye(cells, k=1)
    across = sp.kron(up, penalized(right, right_slope, -left, left_slope))
    convection = sp.kron(one, np.outer(right, right) - integral(slope, value))
    convection -= sp.kron(up.T, np.outer(left, right))
    return sp.kron(one, own) + across + across.T, sp.kron(one, integral(value, value)), convection


def galerkin(cells, degree, diffusion, wind, basis, step=np.inf):
    """`basis` is "nodal", "tensor" or "complete"; the last two are Legendre's."""
    stiffness, mass, convection = line_operators(cells, degree, basis == "nodal")
    a = diffusion * (sp.kron(stiffness, mass) + sp.kron(mass, stiffness))
    a += wind * (sp.kron(convection, mass) + 0.6 * sp.kron(mass, convection))
    a += sp.kron(mass, mass) / step
    modes = degree + 1
    rows = np.arange(a.shape[0]).reshape(cells, modes, cells, modes).swapaxes(1, 2)
    kept = (np.indices((modes, modes)).sum(axis=0) <= degree) | (basis != "complete")
    rows = rows[:, :, kept].ravel()
    a = sp.csr_matrix(a)[rows][:, rows]
    a.data[abs(a.data) < 1e-13 * abs(a.data).max()] = 0
    a.eliminate_zeros()
    return a


def advection_on_triangles(side, degree, basis, wind=(1, 0.6)):
    """Steady, on an irregular mesh. `basis` is "nodal", or "modal" for an orthonormal one."""
    powers = np.array([(n - k, k) for n in range(degree + 1) for k in range(n + 1)])
    line, line_weights = legendre.leggauss(degree + 1)
    line, line_weights = (line + 1) / 2, line_weights / 2
    inner = np.array([(s, t * (1 - s)) for s in line for t in line])
    weights = np.outer(line_weights * (1 - line), line_weights).ravel()

    def monomials(at, lowered=(0, 0)):
        return (at[..., None, :] ** np.maximum(powers - lowered, 0)).prod(axis=-1)

    gram = (monomials(inner).T * weights) @ monomials(inner)
    functions = np.linalg.inv(
        monomials(powers / degree) if basis == "nodal" else np.linalg.cholesky(gram).T
    )
    slopes = [(powers[:, k] * monomials(inner, np.eye(2)[k])) @ functions for k in range(2)]
    volume = np.array([(slope.T * weights) @ monomials(inner) @ functions for slope in slopes])

    grid = np.indices((side + 1, side + 1)).reshape(2, -1).T
    jitter = np.random.default_rng(1).uniform(-0.3, 0.3, grid.shape)
    points = grid + jitter * ((grid > 0) & (grid < side))
    mesh = Delaunay(points)
    corners = points[mesh.simplices]
    maps = (corners[:, 1:] - corners[:, :1]).swapaxes(1, 2)
    inverses = np.linalg.inv(maps)

    def trace(element, at):
        return monomials((at - corners[element, 0]) @ inverses[element].T) @ functions

    size = len(powers)
    blocks = []
    for e, own in enumerate(corners):
        blocks.append((e, e, -np.linalg.det(maps[e]) * np.tensordot(inverses[e] @ wind, volume, 1)))
        for k, other in enumerate(mesh.neighbors[e]):
            start, edge = own[(k + 1) % 3], own[(k + 2) % 3] - own[(k + 1) % 3]
            flux = wind[0] * edge[1] - wind[1] * edge[0]
            source = e if flux > 0 else other
            if source >= 0:
                at = start + np.outer(line, edge)
                blocks.append(
                    (e, source, flux * (trace(e, at).T * line_weights) @ trace(source, at))
                )
    rows, columns, values = map(np.array, zip(*blocks, strict=True))
    starts = np.searchsorted(rows, np.arange(len(corners) + 1))
    a = sp.bsr_matrix((values, columns, starts), shape=(size * len(corners),) * 2).tocsr()
    a.sum_duplicates()
    a.data[abs(a.data) < 1e-12 * abs(a.data).max()] = 0
    a.eliminate_zeros()
    return a
