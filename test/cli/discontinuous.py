"""Discontinuous Galerkin on a square grid: interior penalties, and upwind fluxes."""

import numpy as np
import scipy.sparse as sp
from numpy.polynomial import legendre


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
