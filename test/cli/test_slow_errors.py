"""Elasticity without its rigid-body modes gets its slowest errors in their place."""

import numpy as np
import pytest
import scipy.sparse as sp
from conftest import laplacian
from elasticity import cantilever
from meshes import rows_scaled

ON = ["--set", "rbamg: fit slow errors=on"]
OFF = ["--set", "rbamg: fit slow errors=off"]


def fitted(report):
    return any("set up a second time" in note for note in report["notes"])


def beam():
    return cantilever(700, 6)[0]


def by_equation(a):
    order = np.arange(a.shape[0]).reshape(-1, 2).T.ravel()
    return a[order][:, order]


def on_a_roller(a):
    rows = np.delete(np.arange(a.shape[0]), 2 * 6 * 20 + 1)
    return a[rows][:, rows]


def with_kept_end(a):
    kept = np.arange(a.shape[0]) < 12
    return sp.csr_matrix(sp.diags(1e6 * ~kept) @ a + sp.diags(1.0 * kept))


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_slender_beam_is_rescued(rbamg, write, ranks):
    a = beam()
    rescued = rbamg.solve_seeded(a, "--max-iterations", 100, ranks=ranks)
    assert fitted(rescued) and rescued["krylov"] == "cg"
    no_patches = ["--set", "rbamg: patches=off"]
    run = rbamg(
        "solve", "A.mtx", "--rhs", "b.mtx", "--max-iterations", 150, *OFF, *no_patches, ranks=ranks
    )
    assert run.status == 1


@pytest.mark.parametrize("change", [rows_scaled, by_equation, on_a_roller, with_kept_end])
def test_the_errors_follow_the_scale_and_order_of_the_rows(rbamg, change):
    report = rbamg.solve_seeded(change(beam()), *ON)
    assert fitted(report)
    assert report["iterations"] <= 32


@pytest.mark.parametrize(("shape", "most"), [((90, 90), 26), ((18, 18, 18), 30)])
def test_stiff_layers_converge_as_with_their_modes(rbamg, shape, most):
    a, _ = cantilever(*shape, modulus=lambda x: np.where((x[:, -1] + x[:, 0] / 5) // 4 % 2, 1e3, 1))
    iterations = rbamg.solve_seeded(a, *ON)["iterations"]
    assert iterations <= most
    assert 2 * iterations <= rbamg.solve_seeded(a, *OFF)["iterations"]


def test_a_quick_solve_is_left_alone(rbamg):
    assert not fitted(rbamg.solve_seeded(cantilever(40, 40)[0]))


def test_given_modes_and_other_matrices_are_left_alone(rbamg, write):
    a, modes = cantilever(40, 40)
    assert not fitted(rbamg.solve_seeded(a, *ON, "--nullspace", write("modes.mtx", modes)))
    assert fitted(rbamg.solve_seeded(a, *ON, "--nullspace", write("modes.mtx", modes[:, :2])))
    scalar = rbamg.solve_seeded(laplacian(40), *ON)
    assert not fitted(scalar)
    assert any('fit slow errors" has no effect' in note for note in scalar["notes"])
    convective = sp.kron(
        laplacian(40, 1.0) + sp.eye(1600, k=-41) * -0.1 + 0.1 * sp.eye(1600), np.eye(2)
    )
    assert not fitted(rbamg.solve_seeded(convective, *ON, "--block-size", 2))
