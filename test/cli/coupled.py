"""Systems whose equations exchange something or drive each other, on a unit square."""

import numpy as np
import scipy.sparse as sp
from conftest import laplacian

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
    rows = (np.arange(SIDE**2)[:, None] + SIDE**2 * np.arange(len(blocks))).ravel()
    return sp.bmat(blocks, format="csr")[rows][:, rows], len(blocks)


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
