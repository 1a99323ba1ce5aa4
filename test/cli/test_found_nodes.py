"""Systems that come without a block size, and scalar matrices that might be taken for one."""

import re

import numpy as np
import pytest
import scipy.sparse as sp
from conftest import SOURCE_DIR, laplacian
from coupled import CENTRAL, ONE, H, L, by_nodes, channel, exchange, linear_euler, stabilized
from discontinuous import galerkin
from elasticity import cantilever, jittered_mesh, stiffness
from meshes import rows_scaled, shuffled, with_boundary_rows


def found_in(report):
    match = re.search(r"form (?:nodes of )?(\d+)", " ".join(report["notes"]))
    return int(match[1]) if match else 1


def rows_by_equation(rows, size):
    return np.arange(rows).reshape(-1, size).T.ravel()


def by_equation(a, size):
    order = rows_by_equation(a.shape[0], size)
    return sp.csr_matrix(a)[order][:, order]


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


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("name", SYSTEMS)
def test_fields_one_after_another_are_solved_as_their_nodes_are(rbamg, name, ranks):
    a, size = SYSTEMS[name]()
    given = rbamg.solve_seeded(a, "--block-size", size, ranks=ranks)
    found = rbamg.solve_seeded(by_equation(a, size), ranks=ranks)
    assert found_in(found) == size and found["iterations"] <= given["iterations"] + 1
    assert [level["rows"] for level in found["levels"]] == [
        level["rows"] for level in given["levels"]
    ]


@pytest.mark.parametrize("size", [2, 3, 4])
def test_no_other_divisor_of_the_rows_passes_for_the_count_of_fields(rbamg, size):
    line = sp.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(84, 84))
    grid = sp.kronsum(line, line.tocsr()[:40, :40])  # all counts up to 8 divide its rows
    coupling = sp.diags([0.3, 1, 0.3], [-1, 0, 1], shape=(size, size))
    assert found_in(rbamg.solve_seeded(sp.kron(coupling, grid))) == size


def test_the_stages_of_an_implicit_step_are_fields(rbamg):
    radau = np.array([[5, -1], [9, 3]]) / 12
    report = rbamg.solve_seeded(sp.identity(3200) + sp.kron(radau, 20 * laplacian(40)))
    assert found_in(report) == 2 and report["iterations"] <= 4


@pytest.mark.parametrize("ranks", [1, 3])
def test_walls_with_a_pressure_alone_do_not_hide_the_nodes(rbamg, ranks):
    a, free = channel((6, 6, 40), 0.01, 1)
    report = rbamg.solve_seeded(with_boundary_rows(a, ~free, 1), ranks=ranks)
    assert found_in(report) == 4 and report["iterations"] <= 20


@pytest.mark.parametrize("name", SCALAR)
def test_a_matrix_that_does_better_without_nodes_gets_none(rbamg, name):
    assert "solved as a system" not in " ".join(rbamg.solve_seeded(SCALAR[name]())["notes"])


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
    a = cantilever(20, 20)[0]
    assert found_in(rbamg.solve_seeded(a, *flags)) == 1
    assert found_in(rbamg.solve_seeded(by_equation(a, 2), *flags)) == 1


@pytest.mark.parametrize("ranks", [1, 2])
def test_fields_need_leave_to_renumber(rbamg, ranks):
    a = by_equation(cantilever(20, 20)[0], 2)
    report = rbamg.solve_seeded(a, "--set", "rbamg: renumber=false", ranks=ranks)
    assert "one after another" not in " ".join(report["notes"])


@pytest.mark.parametrize("ranks", [1, 3])
def test_vectors_follow_the_rows_of_fields(rbamg, write, ranks):
    a, modes = cantilever(160, 8)
    nodes = rbamg.solve_seeded(a, "--nullspace", write("modes.mtx", modes), ranks=ranks)
    file = write("modes.mtx", modes[rows_by_equation(a.shape[0], 2)])
    fields = rbamg.solve_seeded(by_equation(a, 2), "--nullspace", file, ranks=ranks)
    assert found_in(fields) == 2 and fields["iterations"] <= nodes["iterations"] + 1


def test_vectors_may_come_without_a_block_size_and_coordinates_by_row(rbamg, write):
    a, modes = cantilever(160, 8)
    report = rbamg.solve_seeded(a, "--nullspace", write("modes.mtx", modes), ranks=3)
    assert found_in(report) == 2 and report["iterations"] <= 15
    a, modes = cantilever(20, 20)
    assert found_in(rbamg.solve_seeded(a, "--coordinates", write("xy.mtx", modes), ranks=3)) == 1


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize("fields", [1, 2])
def test_reordering_keeps_found_nodes_whole(rbamg, fields, ranks):
    a = by_equation(shuffled(cantilever(150, 150)[0], block=2), fields)
    report = rbamg.solve_seeded(a, ranks=ranks)
    assert found_in(report) == 2 and report["iterations"] <= 18


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize(
    ("name", "size", "ceiling"),
    [("sherman2", 6, 10), ("beam_tet_2475", 3, 30), ("mat_stream_2364", 1, 14)],
)
def test_public_matrices(rbamg, data_dir, name, size, ceiling, ranks):
    report = rbamg.solve(data_dir / "matrices" / f"{name}.mtx", ranks=ranks)
    assert found_in(report) == size and report["iterations"] <= ceiling
