"""The command under mpirun."""

from pathlib import Path

import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp
from conftest import Command, Write, laplacian, random_vectors, xml_list
from elasticity import cantilever
from meshes import shuffled_rows


def test_files_are_scattered_and_gathered(rbamg: Command) -> None:
    a = laplacian(41, wind=1)
    report = rbamg.solve_system(a, random_vectors(41 * 41, 2), ranks=3)
    assert report["ranks"] == 3 and report["levels"][0]["nonzeros"] == a.nnz


def test_complex_files_are_scattered_and_gathered(rbamg: Command) -> None:
    b = random_vectors(961, 2) + 1j * random_vectors(961, 2, seed=1)
    rbamg.solve_system(laplacian(31) + 0.5j * sp.identity(961), b, ranks=2)


def test_more_ranks_than_rows(rbamg: Command) -> None:
    rbamg.solve_system(sp.csr_matrix([[2.0, -1.0], [-1.0, 3.0]]), np.array([1.0, 2.0]), ranks=3)


def test_every_rank_count_solves_the_same_problem(rbamg: Command, tmp_path: Path) -> None:
    problem = ("--problem", "recirc-2", "--size", 47, "--tol", 1e-12)
    rbamg.solve(*problem, "--output", "one.mtx")
    rbamg.solve(*problem, "--output", "three.mtx", ranks=3)
    one, three = (scipy.io.mmread(tmp_path / name) for name in ("one.mtx", "three.mtx"))
    assert np.allclose(one, three, atol=1e-8)


@pytest.mark.parametrize("way", ["--block-size", "--set", "--xml"])
def test_ranks_get_whole_blocks(rbamg: Command, write: Write, way: str) -> None:
    """441 nodes of 2 rows: equal shares of the rows would cut a node in two."""
    a = sp.csr_matrix(sp.kron(laplacian(21), [[2, 0.5], [0.5, 1]]))
    value = {
        "--block-size": 2,
        "--set": "number of equations=2",
        "--xml": write("list.xml", xml_list({"number of equations": 2})),
    }[way]
    modes = write("modes.mtx", np.tile(np.identity(2), (441, 1)))
    points = write("points.mtx", np.indices((21, 21)).reshape(2, -1).T.astype(float))
    flags = [way, value, "--nullspace", modes, "--coordinates", points]
    report = rbamg.solve_system(a, random_vectors(882), *flags, ranks=2)
    assert report["levels"][0]["ranks"] == 2


@pytest.mark.parametrize("shift", [0, 0.01j])
def test_a_scattered_file_is_cut_between_neighbours(rbamg: Command, shift: complex) -> None:
    rows = shuffled_rows(150**2)
    a = sp.csr_matrix(laplacian(150) + shift * sp.identity(150**2))[rows][:, rows]
    b = random_vectors(150**2, 2)
    reordered = rbamg.solve_system(a, b, ranks=3)
    as_given = rbamg.solve_system(a, b, "--set", "rbamg: renumber=false", ranks=3)
    assert reordered["operator_complexity"] <= min(2.4, 0.9 * as_given["operator_complexity"])


@pytest.mark.parametrize("ranks", [1, 3])
def test_vectors_follow_the_nodes_of_a_scattered_file(
    rbamg: Command, write: Write, ranks: int
) -> None:
    a, modes = cantilever(600, 18)
    rows = shuffled_rows(a.shape[0] // 2, 2)
    flags = ["--block-size", 2, "--nullspace", write("modes.mtx", modes[rows])]
    a = a[rows][:, rows]
    report = rbamg.solve_system(a, a @ random_vectors(len(rows)), *flags, ranks=ranks)
    assert report["iterations"] <= 16 and report["operator_complexity"] <= 2.3


def test_errors_and_exports_keep_the_rows_of_a_scattered_file(rbamg: Command, write: Write) -> None:
    rows = shuffled_rows(150**2)
    a = sp.lil_matrix(laplacian(150)[rows][:, rows])
    rbamg.solve(write("A.mtx", a), "--set", "export data/A={0}", ranks=2)
    assert abs(scipy.io.mmread(rbamg.folder / "A_0.m") - a).max() == 0
    a[12344, 12344] = 0
    run = rbamg("solve", write("A.mtx", a), ranks=2)
    assert run.status == 1 and "row 12345 has a zero" in run.stderr


def test_text_and_errors_are_printed_once(rbamg: Command, write: Write) -> None:
    run = rbamg("solve", "--problem", "poisson2d", "--size", 40, ranks=2)
    assert run.status == 0 and run.stdout.count("Converged") == 1
    assert rbamg("--version", ranks=2).stdout.count("rbamg") == 1
    assert rbamg.refusal("solve", "absent.mtx", ranks=2).count("cannot open") == 1


def test_a_fault_on_the_last_rank_ends_all_of_them(rbamg: Command, write: Write) -> None:
    matrix = write("A.mtx", sp.csr_matrix(np.diag([1.0] * 8 + [0.0])))
    assert "row 9" in rbamg.refusal("solve", matrix, ranks=3)


def test_a_missed_tolerance_exits_1(rbamg: Command) -> None:
    flags = ("--problem", "poisson2d", "--size", 40, "--max-iterations", 1, "--json")
    run = rbamg("solve", *flags, ranks=2)
    assert run.status == 1 and run.json["converged"] is False
