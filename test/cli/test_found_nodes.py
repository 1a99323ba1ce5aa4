"""Systems that come without a block size, and scalar matrices that might be taken for one."""

import re

import pytest
import scipy.sparse as sp
from conftest import SOURCE_DIR, laplacian
from coupled import CENTRAL, ONE, H, L, by_nodes, exchange, linear_euler, stabilized
from discontinuous import galerkin
from elasticity import cantilever, jittered_mesh, stiffness
from meshes import rows_scaled, shuffled


def found_in(report):
    match = re.search(r"form nodes of (\d+)", " ".join(report["notes"]))
    return int(match[1]) if match else 1


def wide_central_convection():
    line = sp.diags([1, -8, 8, -1], [-2, -1, 1, 2], shape=(40, 40)) / 12
    return laplacian(40) + 3 * sp.kron(sp.identity(40), line)


def fixed_velocities():
    gx, gy = (H * d for d in CENTRAL)
    return by_nodes([[ONE, None, None], [None, ONE, None], [gx, gy, H**2 * L]])[0]


SYSTEMS = {
    "plane elasticity": lambda: (cantilever(32, 31)[0], 2),
    "elasticity": lambda: (cantilever(9, 8, 8)[0], 3),
    "free body": lambda: (stiffness(*jittered_mesh((31, 31))), 2),
    "scaled rows": lambda: (rows_scaled(cantilever(32, 31)[0]), 2),
    "Stokes": lambda: stabilized(L, 0.1 * H**2, -1),
    "Euler": lambda: linear_euler(0.5, 1e4),
    "optimal control": lambda: by_nodes([[L, -0.1 * ONE], [0.1 * ONE, L]]),
    "modal DG": lambda: (galerkin(25, 2, 1, 0, "complete"), 6),
}

SCALAR = {
    "nodal DG": lambda: galerkin(20, 2, 1, 0, "nodal"),
    "nodal DG with convection": lambda: galerkin(24, 1, 1e-3, 1, "nodal"),
    "nodal DG in a time step": lambda: galerkin(20, 2, 1e-5, 1, "nodal", step=0.3 / 20),
    "fixed velocities": fixed_velocities,
    "exchange": lambda: exchange(L, 1e-4 * L, 100 * ONE)[0],
    "wide stencil": wide_central_convection,
    "short time step": lambda: sp.identity(1984) + 1e-3 * cantilever(33, 31)[0],
}


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("name", SYSTEMS)
def test_a_system_is_solved_as_if_its_block_size_were_given(rbamg, name, ranks):
    a, size = SYSTEMS[name]()
    found = rbamg.solve_seeded(a, ranks=ranks)
    solution = (rbamg.folder / "x.mtx").read_bytes()
    given = rbamg.solve_seeded(a, "--block-size", size, ranks=ranks)
    assert (found_in(found), found_in(given)) == (size, 1)
    assert solution == (rbamg.folder / "x.mtx").read_bytes()


@pytest.mark.parametrize("name", SCALAR)
def test_a_matrix_that_does_better_without_nodes_gets_none(rbamg, name):
    assert found_in(rbamg.solve_seeded(SCALAR[name]())) == 1


@pytest.mark.parametrize(
    "flags",
    [
        ["--block-size", 1],
        ["--set", "rbamg: splitting=independent set"],
        ["--set", "rbamg: execution=kokkos"],
        ["--xml", SOURCE_DIR / "example/xml/strong-ilu.xml"],
    ],
    ids=lambda flags: str(flags[1])[-15:],
)
def test_options_that_keep_a_system_scalar(rbamg, flags):
    assert found_in(rbamg.solve_seeded(cantilever(20, 20)[0], *flags)) == 1


def test_vectors_may_come_without_a_block_size_and_coordinates_by_row(rbamg, write):
    a, modes = cantilever(160, 8)
    report = rbamg.solve_seeded(a, "--nullspace", write("modes.mtx", modes), ranks=3)
    assert found_in(report) == 2 and report["iterations"] <= 15
    a, modes = cantilever(20, 20)
    assert found_in(rbamg.solve_seeded(a, "--coordinates", write("xy.mtx", modes), ranks=3)) == 1


@pytest.mark.parametrize("ranks", [1, 2])
def test_reordering_keeps_found_nodes_whole(rbamg, ranks):
    report = rbamg.solve_seeded(shuffled(cantilever(150, 150)[0], block=2), ranks=ranks)
    assert found_in(report) == 2 and report["iterations"] <= 18


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize(
    ("name", "size", "ceiling"),
    [("sherman2", 6, 10), ("beam_tet_2475", 3, 30), ("mat_stream_2364", 1, 14)],
)
def test_public_matrices(rbamg, data_dir, name, size, ceiling, ranks):
    report = rbamg.solve(data_dir / "matrices" / f"{name}.mtx", ranks=ranks)
    assert found_in(report) == size and report["iterations"] <= ceiling
