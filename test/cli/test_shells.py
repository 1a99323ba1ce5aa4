"""Nodes that carry rotations get linked weights from their rigid-body modes."""

import numpy as np
import pytest
import scipy.sparse as sp
from meshes import rows_scaled
from shells import ABOUT_X, ABOUT_Y, W, clamped, frame, sheet

SIDE = 60


def solve(rbamg, write, a, modes, *flags, ranks=1):
    data = ["--block-size", modes.shape[1], "--nullspace", write("modes.mtx", modes)]
    return rbamg.solve_seeded(a, *data, "--set", "rbamg: patches=off", *flags, ranks=ranks)


def roof(thickness=0.3):
    return clamped(sheet(SIDE, thickness, radius=25), SIDE)


def plate():
    a, modes = clamped(sheet(SIDE, 0.3), SIDE)
    bending = [W, ABOUT_X, ABOUT_Y]
    rows = np.isin(np.arange(a.shape[0]) % 6, bending)
    return a[rows][:, rows], modes[rows][:, bending]


def pinned(zero_modes):
    """At two edges, by rows that stay in the matrix."""
    a, modes = sheet(SIDE, 0.3, radius=25)
    node, equation = np.divmod(np.arange(a.shape[0]), 6)
    kept = np.isin(node // SIDE, [0, SIDE - 1]) & (equation < 3)
    a = sp.diags(2e11 * ~kept) @ a @ sp.diags(1.0 * ~kept) + sp.diags(1.0 * kept)
    return a, modes * ~(zero_modes & kept)[:, None]


# With the ceiling of iterations.
STRUCTURES = {
    "roof": (roof, 40),
    "thin roof": (lambda: roof(0.05), 130),
    "free roof": (lambda: sheet(SIDE, 0.3, radius=25), 35),
    "pinned roof": (lambda: pinned(False), 37),
    "modes that vanish at the pins": (lambda: pinned(True), 50),
    "plate": (plate, 27),
    "frame": (lambda: clamped(frame(12, 0.1), 144), 15),
}


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("name", STRUCTURES)
def test_thin_structures_converge(rbamg, write, name, ranks):
    make, ceiling = STRUCTURES[name]
    report = solve(rbamg, write, *make(), ranks=ranks)
    assert report["krylov"] == "cg"
    assert report["iterations"] <= ceiling


def in_unit(length):
    def change(a, modes):
        units = np.array([length] * 3 + [1] * 3)
        scale = sp.diags(np.tile(1 / units, a.shape[0] // 6))
        return scale @ a @ scale, modes / scale.diagonal()[:, None] / units

    return change


@pytest.mark.parametrize(
    "change",
    [
        in_unit(1e-3),
        in_unit(1e3),
        lambda a, modes: (a, np.linalg.qr(modes)[0]),
        lambda a, modes: (rows_scaled(a), modes),
    ],
    ids=["kilometres", "millimetres", "orthonormal modes", "scaled rows"],
)
def test_units_and_the_basis_of_the_modes_do_not_matter(rbamg, write, change):
    plain, changed = solve(rbamg, write, *roof()), solve(rbamg, write, *change(*roof()))
    assert changed["levels"][1] == plain["levels"][1]
    assert changed["iterations"] <= plain["iterations"] + 3


def test_threads_change_nothing(rbamg, write):
    system = clamped(sheet(90, 0.5, radius=40), 90)
    one, two = (solve(rbamg, write, *system, "--set", f"rbamg: threads={n}") for n in (1, 2))
    assert one["relative_residual"] == two["relative_residual"]
