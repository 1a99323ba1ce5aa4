"""What scripts rely on: exit status, JSON keys, files and flags."""

import gzip
import re
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from conftest import (
    Command,
    Write,
    laplacian,
    random_vectors,
    relative_residual,
    xml_list,
)

PROBLEM = ("--problem", "poisson2d", "--size", 60)


def test_json_describes_the_hierarchy_and_the_solve(rbamg: Command) -> None:
    a = laplacian(60)
    report = rbamg.solve_system(a, random_vectors(3600))
    levels = report["levels"]
    assert (levels[0]["rows"], levels[0]["nonzeros"]) == (3600, a.nnz)
    assert len(levels) > 1 and levels[1]["rows"] < 3600
    total = sum(level["nonzeros"] for level in levels)
    assert report["operator_complexity"] == pytest.approx(total / a.nnz)
    assert isinstance(report["iterations"], int) and report["iterations"] > 1
    assert report["setup_seconds"] > 0 and report["solve_seconds"] > 0
    assert (report["reason"], report["krylov"], report["diagnosis"]) == ("converged", "cg", "")


def test_text_shows_the_same_solve(rbamg: Command) -> None:
    report, run = rbamg.solve(*PROBLEM), rbamg("solve", *PROBLEM)
    assert (run.status, run.stderr) == (0, "")
    for index, level in enumerate(report["levels"]):
        assert re.search(rf"^ +{index} +{level['rows']} +{level['nonzeros']} ", run.stdout, re.M)
    assert re.search(rf"^ +{report['iterations']} +\d\.\d\de-\d\d$", run.stdout, re.M)
    assert f"Converged in {report['iterations']} cg iterations" in run.stdout


def test_default_rhs_has_a_seeded_uniform_solution(
    rbamg: Command, write: Write, tmp_path: Path
) -> None:
    rbamg.solve(write("A.mtx", laplacian(60)), "--tol", 1e-12, "--output", "read.mtx")
    rbamg.solve(*PROBLEM, "--tol=1e-12", "--output", "made.mtx.gz")
    read = scipy.io.mmread(tmp_path / "read.mtx")
    with gzip.open(tmp_path / "made.mtx.gz") as file:
        assert np.allclose(scipy.io.mmread(file), read, atol=1e-8)
    assert np.abs(read).max() < 1 and read.std() == pytest.approx(3**-0.5, rel=0.05)


def test_a_missed_tolerance_exits_1_with_the_true_residual(
    rbamg: Command, write: Write, tmp_path: Path
) -> None:
    a, b = laplacian(60), random_vectors(3600)
    files = [write("A.mtx", a), "--rhs", write("b.mtx", b), "--output", "x.mtx"]
    run = rbamg("solve", *files, "--max-iterations", 1, "--json")
    assert run.status == 1
    assert (run.json["converged"], run.json["reason"]) == (False, "max_iterations")
    assert run.json["iterations"] == 1
    residual = relative_residual(a, b, scipy.io.mmread(tmp_path / "x.mtx"))
    assert run.json["relative_residual"] == pytest.approx(residual)
    assert run.json["diagnosis"] and run.json["diagnosis"] in run.stderr


@pytest.mark.parametrize("method", ["cg", "gmres", "bicgstab", "none"])
def test_each_krylov_method_solves(rbamg: Command, method: str) -> None:
    report = rbamg.solve_system(laplacian(40), random_vectors(1600), "--krylov", method)
    assert report["krylov"] == method


def test_a_nonsymmetric_matrix_gets_gmres(rbamg: Command) -> None:
    assert rbamg.solve_system(laplacian(40, wind=1), random_vectors(1600))["krylov"] == "gmres"


def test_each_right_hand_side_meets_the_tolerance(rbamg: Command) -> None:
    rbamg.solve_system(laplacian(40), random_vectors(1600, 3) * [1, 1e-9, 0])


@pytest.mark.parametrize(("shift", "factor"), [(0.3j, 1 + 2j), (0.3j, 1), (0, 1 + 2j)])
def test_complex_and_mixed_systems(rbamg: Command, shift: complex, factor: complex) -> None:
    a = laplacian(30) * (1 + shift)
    rbamg.solve_system(a, random_vectors(900, 2) * factor)


def test_flags_override_set_and_set_overrides_xml(rbamg: Command, write: Write) -> None:
    xml = ["--xml", write("list.xml", xml_list({"solver: krylov": "bicgstab"}))]
    setting = ["--set", " solver: krylov = gmres "]
    assert rbamg.solve(*PROBLEM, *xml)["krylov"] == "bicgstab"
    assert rbamg.solve(*PROBLEM, *setting, *xml)["krylov"] == "gmres"
    assert rbamg.solve(*PROBLEM, "--krylov", "cg", *setting, *xml)["krylov"] == "cg"


def test_muelu_logs_stay_out_of_the_json(rbamg: Command, write: Write) -> None:
    xml = write("list.xml", xml_list({"verbosity": "high"}))
    run = rbamg("solve", *PROBLEM, "--xml", xml, "--json")
    assert run.json["converged"] and "Level" in run.stderr


def test_a_matrix_can_come_through_a_pipe(rbamg: Command, write: Write) -> None:
    run = rbamg("solve", "/dev/stdin", "--json", stdin=write("A.mtx", laplacian(20)).read_text())
    assert run.status == 0 and run.json["levels"][0]["rows"] == 400
