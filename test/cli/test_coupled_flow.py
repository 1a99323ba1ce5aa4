"""Systems whose equations exchange something or drive each other, on a unit square."""

import numpy as np
import pytest
import scipy.sparse as sp
from conftest import laplacian, random_vectors
from meshes import rows_scaled

SIDE = 48
H = 1 / SIDE
L = laplacian(SIDE)
ONE = sp.identity(SIDE**2)
Y, X = ((index.ravel() + 0.5) * H for index in np.indices((SIDE, SIDE)))

on_one_and_three_ranks = pytest.mark.parametrize("ranks", [1, 3])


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


SYSTEMS = {
    "dual porosity": (lambda: exchange(L, 1e-4 * L, 100 * ONE), 7),
    "immobile species": (lambda: exchange(L, 1e-6 * ONE, 10 * ONE), 9),
    "two temperatures": (
        lambda: exchange(1e-4 * L + vortex(), 1e-2 * L, sp.diags(10 ** (8 * X - 6))),
        7,
    ),
    "Stokes": (lambda: stabilized(L, 0.1 * H**2, -1), 19),
    "Oseen": (lambda: stabilized(1e-2 * L + vortex(), H**2 / (0.04 + H), 1), 15),
    "Euler time step": (lambda: linear_euler(0.5, 10), 7),
    "steady Euler": (lambda: linear_euler(0.5, 1e4), 11),
    "central convection": (central_convection, 10),
}


def iterations(rbamg, a, size, ranks=1):
    b = a @ random_vectors(a.shape[0])
    report = rbamg.solve_system(a, b, "--block-size", size, ranks=ranks)
    assert len(report["levels"]) >= 3
    return report["iterations"]


@on_one_and_three_ranks
@pytest.mark.parametrize("name", SYSTEMS)
def test_coupled_systems_converge(rbamg, name, ranks):
    make, ceiling = SYSTEMS[name]
    assert iterations(rbamg, *make(), ranks=ranks) <= ceiling


@pytest.mark.parametrize("name", ["two temperatures", "steady Euler"])
def test_units_hardly_matter(rbamg, name):
    make, ceiling = SYSTEMS[name]
    a, size = make()
    units = sp.diags(np.tile(100.0 ** np.arange(size), SIDE**2))
    assert iterations(rbamg, rows_scaled(a) @ units, size) <= ceiling + 2
