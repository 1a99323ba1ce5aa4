"""Short time steps, whose matrices are close to a mass matrix or to the identity."""

import numpy as np
import pytest
import scipy.sparse as sp
from conftest import laplacian
from elasticity import cantilever
from meshes import multilinear, rows_scaled, time_step


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize(("side", "degree", "diffusion"), [(20, 1, 0), (20, 1, 0.01), (8, 2, 0)])
def test_a_mass_matrix_needs_no_coarse_level(rbamg, side, degree, diffusion, ranks):
    a = time_step(side, diffusion, degree=degree)
    for form in (a, rows_scaled(a)):
        report = rbamg.solve_seeded(form, ranks=ranks)
        assert report["operator_complexity"] == 1
        assert report["iterations"] <= 18


def test_the_kokkos_path_promotes_no_mass_rows_either(rbamg):
    report = rbamg.solve_seeded(time_step(20), "--set", "rbamg: execution=kokkos")
    assert report["operator_complexity"] == 1


@pytest.mark.parametrize(("courant", "ceiling"), [(0.1, 9), (0.2, 12), (0.5, 18), (2, 27)])
def test_the_mass_does_not_slow_relaxation_of_convection(rbamg, courant, ceiling):
    a = time_step(20, 0.02 * courant, (courant, 0.6 * courant, -0.3 * courant))
    report = rbamg.solve_seeded(a)
    assert report["iterations"] <= ceiling
    assert report["operator_complexity"] <= 2.1
    assert rbamg.solve_seeded(rows_scaled(a))["iterations"] <= 1.25 * ceiling


@pytest.mark.parametrize("execution", ["host", "kokkos"])
@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize(("wind", "ceiling"), [((4, 1.2), 38), ((4.2, 4.2), 75)])
def test_a_long_step_with_central_convection_converges(rbamg, wind, ceiling, ranks, execution):
    a = time_step(70, 0.03, wind)
    for form in (a, rows_scaled(a, 1)):
        report = rbamg.solve_seeded(form, "--set", f"rbamg: execution={execution}", ranks=ranks)
        assert report["iterations"] <= ceiling
        assert report["operator_complexity"] <= 4


def test_a_system_with_central_convection_converges_too(rbamg):
    mass = time_step(50, 0, (0, 0))
    a = sp.kron(time_step(50, 0.1, (6, -4)), np.eye(2)) + sp.kron(mass, [[0, 0.1], [-0.1, 0]])
    assert rbamg.solve_seeded(a, "--block-size", 2)["iterations"] <= 40


def test_a_constraint_with_a_tiny_diagonal_is_still_promoted(rbamg):
    mass = time_step(12)
    sums = sp.kron(sp.identity(20), [[1.0, 1.0, 1.0]]) @ sp.eye(60, mass.shape[0])
    a = sp.bmat([[mass, -sums.T], [sums, 1e-6 * sp.identity(20)]], format="csr")
    report = rbamg.solve_seeded(a)
    assert report["levels"][1]["rows"] >= 20
    assert report["iterations"] <= 30


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("wind", [0, 2])
def test_a_dominant_diagonal_needs_no_coarse_level(rbamg, wind, ranks):
    a = sp.identity(150**2) + 0.5 * laplacian(150, wind)
    for form in (a, rows_scaled(a)):
        report = rbamg.solve_seeded(form, ranks=ranks)
        assert report["operator_complexity"] == 1
        assert report["iterations"] <= 9


@pytest.mark.parametrize("ranks", [1, 3])
def test_only_the_stiff_region_is_coarsened(rbamg, ranks):
    y, x = np.indices((150, 150)).reshape(2, -1) / 150
    capacity = np.where(np.hypot(x - 0.5, y - 0.5) < 0.25, 1e-4, 3)
    a = sp.diags(capacity) + laplacian(150)
    default = rbamg.solve_seeded(a, ranks=ranks)
    everywhere = rbamg.solve_seeded(a, "--set", "rbamg: dominance bound=0", ranks=ranks)
    assert default["operator_complexity"] <= 1.35
    assert everywhere["operator_complexity"] >= 2
    assert default["iterations"] <= everywhere["iterations"] + 2


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize(
    ("diffusion", "wind", "ceiling"),
    [(1, (0, 0, 0), 10), (0.1, (1, 0.6, -0.3), 19), (0.04, (-2, 0, 0), 36)],
)
def test_a_step_with_a_consistent_mass_needs_no_coarse_level(
    rbamg, diffusion, wind, ceiling, ranks
):
    """The last flow, along the grid, does not converge with coarse levels."""
    a = time_step(30, diffusion, wind)
    for form, most in ((a, ceiling), (rows_scaled(a), 1.25 * ceiling)):
        report = rbamg.solve_seeded(form, ranks=ranks)
        assert report["operator_complexity"] == 1
        assert report["iterations"] <= most


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_stiff_region_in_a_consistent_mass_is_coarsened(rbamg, ranks):
    z, y, x = np.indices((29, 29, 29)).reshape(3, -1) / 28
    capacity = sp.diags(np.where(np.maximum(x, np.maximum(y, z)) < 0.6, 1e-2, 1.2))
    a = capacity @ time_step(30) @ capacity + multilinear(29, np.eye(3))
    default = rbamg.solve_seeded(a, ranks=ranks)
    everywhere = rbamg.solve_seeded(a, "--set", "rbamg: dominance bound=0", ranks=ranks)
    assert 1.1 < default["operator_complexity"] < everywhere["operator_complexity"]
    assert default["iterations"] <= everywhere["iterations"] + 2


def test_steady_convection_is_not_taken_for_a_time_step(rbamg):
    a = time_step(30, 1, (10, -6, 3)) - time_step(30)
    default = rbamg.solve_seeded(a)
    everywhere = rbamg.solve_seeded(a, "--set", "rbamg: dominance bound=0")
    assert default["levels"] == everywhere["levels"]


def test_a_small_dominant_matrix_keeps_its_levels(rbamg):
    assert len(rbamg.solve_seeded(sp.identity(60**2) + 0.5 * laplacian(60))["levels"]) >= 2


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_system_is_judged_by_all_its_couplings(rbamg, ranks):
    stiffness, _ = cantilever(110, 110)
    mass = sp.diags(stiffness.diagonal())
    short = rbamg.solve_seeded(mass + 0.2 * stiffness, "--block-size", 2, ranks=ranks)
    assert short["operator_complexity"] == 1 and short["iterations"] <= 6
    driven = sp.identity(2 * 110**2) + sp.kron(laplacian(110), [[0.2, 1], [1, 5]])
    assert rbamg.solve_seeded(driven, "--block-size", 2, ranks=ranks)["operator_complexity"] > 1.5
