"""Systems whose equations exchange something or drive each other, on a unit square."""

import numpy as np
import scipy.sparse as sp
from conftest import laplacian
from elasticity import assembled, jittered_mesh, solid_cells

SIDE = 48
H = 1 / SIDE
L = laplacian(SIDE)
ONE = sp.identity(SIDE**2)
Y, X = ((index.ravel() + 0.5) * H for index in np.indices((SIDE, SIDE)))


def differences(left, middle, right):
    """Along x, and along y."""
    line = sp.diags([left, middle, right], [-1, 0, 1], shape=(SIDE, SIDE))
    return sp.kron(sp.identity(SIDE), line), sp.kron(line, sp.identity(SIDE))


BACKWARD, CENTRAL, FORWARD = differences(-1, 1, 0), differences(-0.5, 0, 0.5), differences(0, -1, 1)


def vortex():
    wind = (np.sin(np.pi * X) * np.cos(np.pi * Y), -np.cos(np.pi * X) * np.sin(np.pi * Y))
    return H * sum(
        sp.diags(np.maximum(w, 0)) @ back + sp.diags(np.minimum(w, 0)) @ forth
        for w, back, forth in zip(wind, BACKWARD, FORWARD, strict=True)
    )


def by_nodes(blocks):
    a = sp.bmat(blocks, format="csr")
    rows = np.arange(a.shape[0]).reshape(len(blocks), -1).T.ravel()
    return a[rows][:, rows], len(blocks)


def exchange(first, second, rate):
    return by_nodes([[first + rate, -rate], [-rate, second + rate]])


def stabilized(momentum, stabilization, sign):
    gx, gy = (H * d for d in CENTRAL)
    pressure = [sign * gx, sign * gy, sign * stabilization * L]
    return by_nodes([[momentum, None, gx], [None, momentum, gy], pressure])


def linear_euler(mach, courant):
    """Upwinded by characteristics, in density, velocity and pressure."""
    a = sp.identity(4 * SIDE**2) / courant
    for axis, speed in enumerate((0.9 * mach, 0.4 * mach)):
        flux = speed * np.eye(4)
        flux[0, 1 + axis] = flux[1 + axis, 3] = flux[3, 1 + axis] = 1
        speeds, waves = np.linalg.eig(flux)
        size = waves @ np.diag(np.abs(speeds) + 0.04) @ np.linalg.inv(waves)
        a = a + sp.kron(BACKWARD[axis], flux + size) / 2 + sp.kron(FORWARD[axis], flux - size) / 2
    return sp.csr_matrix(a), 4


def central_convection():
    a = L + 10 * CENTRAL[0] + 6 * CENTRAL[1]
    return by_nodes([[a, None], [-0.01 * ONE, 2 * a]])


def equal_order(side, viscosity, wind):
    """Bilinear velocity and pressure in a channel, stabilized by diffusion."""
    h = 1 / side
    ones = np.ones(side)
    ends = np.concatenate([[1], 2 * ones[1:], [1]])
    mass = sp.diags([ones, 2 * ends, ones], [-1, 0, 1]) * h / 6
    second = sp.diags([-ones, ends, -ones], [-1, 0, 1]) / h
    first = sp.diags([-ones, np.concatenate([[-1], 0 * ones[1:], [1]]), ones], [-1, 0, 1]) / 2
    gx, gy = sp.kron(first, mass), sp.kron(mass, first)
    laplace = sp.kron(second, mass) + sp.kron(mass, second)
    momentum = viscosity * laplace + wind * (gx + h / 2 * sp.kron(second, mass))
    pressure = [gx, gy, laplace / (12 * viscosity / h**2 + 2 * wind / h)]
    a, size = by_nodes([[momentum, None, -gx.T], [None, momentum, -gy.T], pressure])
    x, y = np.indices((side + 1, side + 1))
    fixed = np.outer((x == 0) | (y == 0) | (y == side), [1.0, 1.0, 0.0]).ravel()
    free = sp.diags(1 - fixed)
    return sp.csr_matrix(free @ a @ free + sp.diags(fixed)), size


def channel(shape, viscosity, wind):
    """Stabilized Oseen flow on linear simplices, with all blocks stored, and which rows are free.

    The velocity is fixed on all sides but the end of the first axis.
    """
    points, cells = jittered_mesh(shape)
    d = len(shape)
    cells, gradient, volume = solid_cells(points, cells)
    laplace = np.einsum("eci,ecj->eij", gradient, gradient)
    tau = 1 / (12 * viscosity + 2 * wind)
    along = wind * gradient[:, 0]
    momentum = viscosity * laplace + (1 / (d + 1) + tau * along[:, :, None]) * along[:, None, :]
    local = np.zeros((len(laplace), d + 1, d + 1, d + 1, d + 1))
    local[:, :, d, :, d] = tau * laplace
    for c in range(d):
        local[:, :, c, :, c] = momentum
        local[:, :, c, :, d] = -gradient[:, c, :, None] / (d + 1)
        local[:, :, d, :, c] = gradient[:, c, None, :] / (d + 1)
    walls = ((points == 0) | (points == np.array(shape) - 1))[:, 1:].any(axis=1) | (
        points[:, 0] == 0
    )
    free = ~np.outer(walls, np.arange(d + 1) < d).ravel()
    return assembled(cells, local * volume[:, None, None, None, None]), free
