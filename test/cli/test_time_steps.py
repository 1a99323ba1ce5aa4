"""Short time steps, whose matrices are close to a mass matrix or to the identity."""

import functools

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


def test_the_kokkos_path_spares_a_dominant_matrix_its_levels(rbamg):
    a = sp.identity(150**2) + 0.5 * laplacian(150)
    report = rbamg.solve_seeded(a, "--set", "rbamg: execution=kokkos", ranks=3)
    assert report["operator_complexity"] == 1 and report["iterations"] <= 5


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


def central_step(side, diffusion, wind):
    """By differences."""
    lines = [
        sp.diags([-w / 2 - diffusion, 2 * diffusion, w / 2 - diffusion], [-1, 0, 1], (side, side))
        for w in wind
    ]
    return sp.identity(side ** len(wind)) + functools.reduce(sp.kronsum, lines)


LONG_STEPS = {
    "differences": (lambda: central_step(100, 0.02, (14, -9)), 14),
    "differences in 3D": (lambda: central_step(20, 0.05, (-8, 5, 12)), 14),
    "bilinear": (lambda: time_step(70, 0.02, (12, 7)), 20),
    "trilinear": (lambda: time_step(20, 0.03, (-4, 2, 4)), 18),
    "biquadratic": (lambda: time_step(40, 0.02, (4, -2), degree=2), 14),
}


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("name", LONG_STEPS)
def test_a_long_convective_step_is_left_to_relaxation(rbamg, name, ranks):
    make, ceiling = LONG_STEPS[name]
    a = make()
    for form, most in ((a, ceiling), (rows_scaled(a, 1), 1.25 * ceiling)):
        report = rbamg.solve_seeded(form, ranks=ranks)
        assert report["operator_complexity"] == 1
        assert report["iterations"] <= most


@pytest.mark.parametrize("name", LONG_STEPS)
def test_the_kokkos_path_leaves_it_to_relaxation_too(rbamg, name):
    make, ceiling = LONG_STEPS[name]
    report = rbamg.solve_seeded(make(), "--set", "rbamg: execution=kokkos", ranks=3)
    assert report["operator_complexity"] == 1
    assert report["iterations"] <= 1.25 * ceiling


@pytest.mark.parametrize("execution", ["host", "kokkos"])
def test_independent_sets_spare_no_level(rbamg, execution):
    flags = ["--set", f"rbamg: execution={execution}", "--set", "rbamg: splitting=independent set"]
    assert rbamg.solve_seeded(time_step(70, 0.03, (4, 1.2)), *flags)["operator_complexity"] > 1.5


@pytest.mark.parametrize("execution", ["host", "kokkos"])
def test_slabs_of_two_layers_take_the_iterations_of_one_rank(rbamg, execution):
    a = time_step(13, 0.03, (12, -5, 7))
    assert a.shape[0] == 12**3
    flags = ["--set", f"rbamg: execution={execution}"]
    one, six = (rbamg.solve_seeded(a, *flags, ranks=ranks) for ranks in (1, 6))
    assert six["operator_complexity"] == 1 and six["iterations"] <= one["iterations"] + 1


@pytest.mark.parametrize("threads", [0, 2])
def test_ranks_take_their_turns_as_under_iterate(rbamg, threads):
    a = time_step(180, 0.02, (6, -9))
    flags = ["--set", f"rbamg: threads={threads}"]
    fused, iterated = (
        rbamg.solve_seeded(a, *flags, "--set", f"rbamg: fused cycle={choice}", ranks=3)
        for choice in ("true", "false")
    )
    assert fused["relative_residual"] != iterated["relative_residual"]
    assert fused["relative_residual"] == pytest.approx(iterated["relative_residual"], rel=1e-3)


def test_a_long_step_converges_on_thin_slabs(rbamg):
    report = rbamg.solve_seeded(time_step(15, 0.03, (5, -3, 3)), ranks=8)
    assert report["operator_complexity"] == 1 and report["iterations"] <= 40


@pytest.mark.parametrize("execution", ["host", "kokkos"])
@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize(("wind", "ceiling"), [((4, 1.2), 38), ((4.2, 4.2), 75)])
def test_a_long_step_converges_with_coarse_levels_too(rbamg, wind, ceiling, ranks, execution):
    flags = ["--set", "rbamg: dominance bound=0", "--set", f"rbamg: execution={execution}"]
    report = rbamg.solve_seeded(time_step(70, 0.03, wind), *flags, ranks=ranks)
    assert 1.5 < report["operator_complexity"] <= 4
    assert report["iterations"] <= ceiling


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("width", [1, 30])
def test_a_conducting_strip_in_a_convective_step_is_coarsened(rbamg, width, ranks):
    inside = sp.diags(1.0 * (abs(np.arange(150) - 75 - width / 2 + 0.5) < width / 2))
    along = sp.diags([-1.0, 2.0, -1.0], [-1, 0, 1], (150, 150))
    a = central_step(150, 0.2, (2.5, 1)) + 1e5 * sp.kron(inside, along)
    report = rbamg.solve_seeded(a, ranks=ranks)
    assert report["levels"][1]["rows"] >= 50 * width
    assert report["iterations"] <= 15


def test_a_steady_problem_whose_rows_differ_by_turns_is_coarsened(rbamg):
    """As in a hierarchical basis, most rows sum to little and the others to well over 1."""
    y, x = np.indices((150, 150)).reshape(2, -1)
    steady = central_step(150, 1, (3, 3)) - sp.identity(150**2)
    report = rbamg.solve_seeded(steady @ sp.diags(1.5 ** ((x + y) % 4)))
    assert report["operator_complexity"] > 1.5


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
@pytest.mark.parametrize("wind", [0, 2])
def test_a_whole_matrix_may_be_less_dominant_by_default(rbamg, wind, ranks):
    def step(row_sum):
        return (4 + wind) * (1 / row_sum - 1) * sp.identity(150**2) + laplacian(150, wind)

    report = rbamg.solve_seeded(step(0.89), ranks=ranks)
    assert report["operator_complexity"] == 1 and report["iterations"] <= 9
    assert rbamg.solve_seeded(step(0.91), ranks=ranks)["operator_complexity"] > 1.5
    given = rbamg.solve_seeded(step(0.89), "--set", "rbamg: dominance bound=0.85", ranks=ranks)
    assert given["operator_complexity"] > 1.5


@pytest.mark.parametrize(
    ("make", "sweeps"),
    [
        (lambda: sp.identity(150**2) + laplacian(150), 2),
        (lambda: sp.identity(150**2) + 0.5 * laplacian(150, 2), 4),
        (lambda: central_step(60, 0, (6, 4)), 10),
        (lambda: central_step(60, 0, (20, 4)), 16),
    ],
)
def test_relaxation_alone_takes_more_sweeps(rbamg, make, sweeps):
    default = rbamg.solve_seeded(make())
    given = rbamg.solve_seeded(make(), "--set", f"rbamg: sweeps={sweeps}")
    assert default["relative_residual"] == given["relative_residual"]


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
