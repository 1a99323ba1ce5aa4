"""A solve that is bound to fail falls back on patches, and says so."""

import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp
from conftest import laplacian, random_vectors, relative_residual
from grid_systems import product
from grids import central
from high_order import lagrange
from meshes import rows_scaled, shuffled
from networks import graph_laplacian, with_lumped_point


def patches(choice):
    return ["--set", f"rbamg: patches={choice}"]


def noted(report, words):
    return any(words in note for note in report["notes"])


def vortex(side=100, peclet=300):
    return central(side, lambda x, y: (peclet * (y - 0.5), peclet * (0.5 - x)))


def stokes(cells, dimensions):
    """On a staggered grid in a closed box, so the pressure has no level."""

    def along(axis, there, elsewhere):
        return product([there if k == axis else elsewhere(k) for k in range(dimensions)])

    def viscous(axis):
        size = [cells - (k == axis) for k in range(dimensions)]
        lines = [sp.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(n, n)) for n in size]
        return sum(along(k, lines[k], lambda j: sp.identity(size[j])) for k in range(dimensions))

    slope = sp.diags([-1.0, 1.0], [0, 1], shape=(cells - 1, cells))
    axes = range(dimensions)
    gradient = sp.vstack([along(axis, slope, lambda _: sp.identity(cells)) for axis in axes])
    momentum = sp.block_diag([viscous(axis) for axis in axes])
    return sp.bmat([[momentum, gradient], [gradient.T, None]], format="csr")


def cube(side):
    return sp.csr_matrix(
        sp.kronsum(laplacian(side), sp.diags([-1, 2.0, -1], [-1, 0, 1], (side,) * 2))
    )


def floating(side):
    return graph_laplacian(4 * sp.identity(side**2) - laplacian(side))


def failure(rbamg, *flags, ranks=1):
    """Of the system that was last written."""
    run = rbamg("solve", "A.mtx", "--rhs", "b.mtx", "--json", *flags, ranks=ranks)
    assert run.status == 1
    return run.json


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_small_matrix_is_solved_directly_and_does_not_pass_as_multigrid(rbamg, ranks):
    report = rbamg.solve_seeded(vortex(), ranks=ranks)
    assert noted(report, "fell back on patches")
    assert noted(report, "a direct solve, not multigrid")
    assert len(report["levels"]) == 1
    assert not noted(failure(rbamg, *patches("off"), ranks=ranks), "patch")


@pytest.mark.parametrize("ranks", [1, 3])
def test_central_convection_in_3d_converges_on_many_patches(rbamg, ranks):
    report = rbamg.solve_seeded(lagrange(36, 1, 3, wind=60), ranks=ranks)
    assert noted(report, "fell back on patches") and noted(report, "patches relax")
    assert report["iterations"] <= 80


@pytest.mark.parametrize(
    "flags",
    [
        ["--max-iterations", 60],
        ["--krylov", "bicgstab"],
        ["--set", "rbamg: relaxation=jacobi"],
        ["--set", "rbamg: execution=kokkos"],
        ["--set", "smoother: type=RELAXATION"],
    ],
)
def test_another_method_or_a_low_limit_is_taken_at_its_word(rbamg, write, flags):
    write("A.mtx", vortex(peclet=600))
    write("b.mtx", random_vectors(100**2))
    assert not noted(failure(rbamg, *flags), "fell back")


@pytest.mark.parametrize("tolerance", [0, 1e-18])
def test_rounding_is_no_reason_for_patches(rbamg, write, tolerance):
    write("A.mtx", laplacian(40, 1.0))
    write("b.mtx", random_vectors(40**2))
    assert not noted(failure(rbamg, "--tol", tolerance), "patch")


def test_nor_is_a_right_hand_side_outside_the_range(rbamg, write):
    write("A.mtx", floating(40))
    write("b.mtx", 1 + random_vectors(40**2))
    report = failure(rbamg)
    assert not noted(report, "patch") and "range" in report["diagnosis"]


@pytest.mark.parametrize("ranks", [1, 3])
def test_patches_that_do_not_help_leave_no_trace_in_x(rbamg, write, ranks):
    """A loose pair of points shrinks away early, so that the last level does not show it."""
    a = sp.block_diag([laplacian(40, 1.0), [[1.0, -1.0], [-1.0, 1.0]]], format="csr")
    b = np.ones(a.shape[0])
    write("A.mtx", a)
    write("b.mtx", b)
    report = failure(rbamg, "--output", "x.mtx", ranks=ranks)
    assert noted(report, "did no better") and len(report["levels"]) > 1
    x = scipy.io.mmread(rbamg.folder / "x.mtx")
    assert report["relative_residual"] == pytest.approx(relative_residual(a, b, x), rel=1e-3)


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_sound_cycle_stays_between_the_sweeps(rbamg, ranks):
    a = cube(36)
    both, alone = (rbamg.solve_seeded(a, *patches(how), ranks=ranks) for how in ("on", "alone"))
    assert noted(both, "before and after the cycle") and len(both["levels"]) > 2
    assert noted(alone, "not multigrid") and len(alone["levels"]) == 1
    assert both["iterations"] <= 5
    assert 2 * both["iterations"] <= alone["iterations"]


@pytest.mark.parametrize("change", [sp.csr_matrix, shuffled, rows_scaled])
@pytest.mark.parametrize(("cells", "dimensions", "most"), [(100, 2, 2), (20, 3, 17)])
def test_a_saddle_point_converges_on_patches_alone(rbamg, cells, dimensions, most, change):
    report = rbamg.solve_seeded(change(stokes(cells, dimensions)), *patches("alone"))
    assert report["iterations"] <= most


def test_patches_overlap_between_ranks(rbamg):
    assert rbamg.solve_seeded(stokes(100, 2), *patches("alone"), ranks=3)["iterations"] <= 28


def test_a_zero_diagonal_is_still_named_with_its_remedy(rbamg, write):
    run = rbamg("solve", write("A.mtx", stokes(20, 2)))
    assert run.status == 1
    assert "row 761" in run.stderr and '"rbamg: patches" to alone' in run.stderr


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize(
    "a",
    [
        sp.csr_matrix([[2.0]]),
        sp.csr_matrix([[0.0, 1.0], [1.0, 0.0]]),
        sp.diags(np.arange(1.0, 30001)),
        1e-100 * laplacian(30),
        1e100 * laplacian(30),
        (1 + 2j) * laplacian(30),
        floating(30),
        with_lumped_point(cube(30), 1e-3),
    ],
    ids=["1x1", "swap", "diagonal", "tiny", "huge", "complex", "singular", "hub"],
)
def test_odd_matrices(rbamg, a, ranks):
    assert rbamg.solve_seeded(a, *patches("alone"), ranks=ranks)["iterations"] <= 20


@pytest.mark.parametrize(
    ("name", "choice"), [("dw4096", "auto"), ("e05r0100", "alone"), ("lnsp3937", "alone")]
)
def test_public_matrices_that_no_cycle_solves(rbamg, data_dir, name, choice):
    report = rbamg.solve(data_dir / "matrices" / f"{name}.mtx", *patches(choice))
    assert noted(report, "a direct solve, not multigrid")


def test_cg_gets_time_to_leave_a_plateau(rbamg, data_dir):
    a = sp.csr_matrix(scipy.io.mmread(data_dir / "matrices" / "bcsstk18.mtx"))
    report = rbamg.solve_system(a, a @ np.ones(a.shape[0]), "--max-iterations", 200)
    assert not noted(report, "patch")
