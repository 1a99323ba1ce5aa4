"""With rigid-body modes, stiff bodies in a soft one keep the coarse nodes that they need."""

import numpy as np
import pytest
import scipy.sparse as sp
from elasticity import cantilever, jittered_mesh, rigid_body_modes, stiffness
from meshes import rows_scaled

ENDED = "stiff bodies need most nodes"


def balls(spacing, contrast=1e4):
    return lambda x: np.where(np.linalg.norm(x / spacing % 1 - 0.5, axis=1) < 0.3, contrast, 1)


def struts(x):
    """Thin, curved members in a void, as in topology optimization."""
    return np.where(
        np.abs(np.sin(x[:, 0] / 4 + np.sin(x[:, 1] / 6)) * np.sin(x[:, 1] / 5)) < 0.2, 1, 1e-6
    )


def solve(rbamg, write, a, modes, *flags, ranks=1):
    size = 2 if modes.shape[1] == 3 else 3
    data = ["--block-size", size, "--nullspace", write("modes.mtx", modes)]
    return rbamg.solve_seeded(a, *data, *flags, ranks=ranks)


def rows_of_levels(report):
    return [level["rows"] for level in report["levels"]]


def ended(report):
    return any(ENDED in note for note in report["notes"])


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize(
    ("shape", "modulus", "most"),
    [
        ((100, 100), balls(9), 15),
        ((100, 100), struts, 23),
        ((20, 20, 20), balls(6.5), 15),
        ((20, 20, 20), balls(6.5, 1e6), 15),
        ((200, 5, 5), None, 23),
    ],
    ids=["discs", "struts", "balls", "rigid balls", "beam"],
)
def test_composites_and_thin_members_converge(rbamg, write, shape, modulus, most, ranks):
    report = solve(rbamg, write, *cantilever(*shape, modulus=modulus), ranks=ranks)
    assert report["krylov"] == "cg"
    assert report["iterations"] <= most
    assert report["operator_complexity"] <= 3


def test_the_coarsening_ends_with_the_bodies_unless_its_end_is_given(rbamg, write):
    system = cantilever(100, 100, modulus=balls(9))
    kept = solve(rbamg, write, *system)
    assert ended(kept) and kept["levels"][-1]["rows"] >= 3 * 11**2
    given_up = solve(rbamg, write, *system, "--set", "coarse: max size=150")
    assert not ended(given_up) and given_up["levels"][-1]["rows"] <= 150
    assert given_up["operator_complexity"] <= 1.05 * kept["operator_complexity"]


def test_slow_coarsening_goes_on_until_many_bodies_can_be_factored(rbamg, write):
    system = cantilever(24, 24, 24, modulus=balls(4.5))
    report = solve(rbamg, write, *system)
    *_, third_last, second_last, _ = rows_of_levels(report)
    assert ended(report) and second_last > 0.7 * third_last
    assert report["iterations"] <= 20


def test_a_bound_of_zero_promotes_none(rbamg, write):
    system = cantilever(60, 60, modulus=balls(9))
    assert solve(rbamg, write, *system, "--set", "rbamg: promotion bound=0")["iterations"] > 40


@pytest.mark.parametrize("change", [rows_scaled, lambda a: -1e11 * a], ids=["rows", "sign"])
def test_units_change_no_level(rbamg, write, change):
    a, modes = cantilever(60, 60, modulus=balls(9))
    plain, changed = (solve(rbamg, write, matrix, modes) for matrix in (a, change(a)))
    assert rows_of_levels(changed) == rows_of_levels(plain)
    assert changed["iterations"] <= plain["iterations"] + 3


def test_kept_boundary_rows_are_no_soft_material(rbamg, write):
    a, modes = cantilever(60, 60)
    kept = np.arange(a.shape[0]) >= a.shape[0] - 120
    a = sp.csr_matrix(sp.diags(1e7 * ~kept) @ a + sp.diags(1.0 * kept))
    tested = solve(rbamg, write, a, modes)
    untested = solve(rbamg, write, a, modes, "--set", "rbamg: promotion bound=0")
    assert tested["levels"][1] == untested["levels"][1]


@pytest.mark.parametrize(("contrast", "ranks"), [(1e4, 1), (1e4, 3), (1e8, 1)])
def test_a_free_composite_has_a_singular_last_level(rbamg, write, contrast, ranks):
    points, cells = jittered_mesh((100, 100))
    a = stiffness(points, cells, modulus=balls(9, contrast))
    report = solve(rbamg, write, a, rigid_body_modes(points), ranks=ranks)
    assert any("slightly larger diagonal" in note for note in report["notes"])
    assert report["iterations"] <= 16
