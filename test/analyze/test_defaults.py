"""The splitting, P and R that are used where the user gives none."""

import numpy as np
import pytest
import scipy.sparse as sp
from conftest import Command, Write, laplacian
from reference import analyze, closed_forms, poisson_1d, poisson_2d, random_problem

pytest_plugins = ["conftest"]


def test_the_solver_supplies_everything(rbamg: Command, write: Write) -> None:
    report = analyze(rbamg, write("A.mtx", laplacian(9, wind=1)))
    rho = report["rho"]
    assert 0 < report["coarse_rows"] < 81 and report["notes"] == []
    assert max(rho["markovian"], rho["non_markovian"]) < 0.5 < rho["relaxation"]
    assert rho["exact"] < 1e-11


def test_the_default_restriction_acts_on_the_preconditioned_residual(
    rbamg: Command, write: Write
) -> None:
    # The solver's R is the ideal one where fine points are isolated. The diagonal varies, so that
    # it matters which residual R acts on.
    problem = poisson_1d(15)
    edges = 2.0 ** np.random.default_rng(0).integers(0, 2, 16)
    problem.a = sp.diags([-edges[1:-1], edges[1:] + edges[:-1], -edges[1:-1]], [-1, 0, 1]).toarray()
    rho = analyze(rbamg, *problem.files(rbamg, "coarse", "p"))["rho"]
    problem.r = np.eye(15)[problem.coarse] @ (
        np.eye(15) - (problem.a / np.diag(problem.a)[:, None]) * ~problem.coarse
    )
    assert rho == pytest.approx(closed_forms(problem, 2, 2 / 3), abs=1e-6)


def test_the_default_p_is_built_on_the_given_splitting(rbamg: Command) -> None:
    problem = poisson_2d(7)
    problem.coarse = np.arange(49) % 7 % 2 == 1
    report = analyze(rbamg, *problem.files(rbamg, "coarse"))
    assert report["coarse_rows"] == 21 and report["notes"] == []
    assert report["rho"]["markovian"] < 0.6 < report["rho"]["relaxation"]


def test_the_splitting_follows_from_p(rbamg: Command) -> None:
    problem = random_problem(0, is_complex=False)
    problem.p = problem.p[:, ::-1]
    report = analyze(rbamg, *problem.files(rbamg, "p", "r"))
    assert report["rho"] == pytest.approx(closed_forms(problem, 2, 2 / 3), abs=1e-10)


def test_complex_defaults_are_two_sweeps_from_injection(rbamg: Command) -> None:
    problem = random_problem(1, is_complex=True)
    t = np.eye(12) - problem.a / np.diag(problem.a)[:, None]
    fine = np.diag(~problem.coarse * 1.0)
    problem.p = (np.eye(12) + fine @ t + fine @ t @ fine @ t)[:, problem.coarse]
    problem.r = (np.eye(12) + t @ fine + t @ fine @ t @ fine)[problem.coarse]
    report = analyze(rbamg, *problem.files(rbamg, "coarse"))
    assert report["rho"] == pytest.approx(closed_forms(problem, 2, 2 / 3), abs=1e-10)
    assert "complex" in report["notes"][0]


def test_complex_defaults_ignore_the_phases_of_the_unknowns(rbamg: Command, write: Write) -> None:
    reports = []
    for seed in range(2):
        phases = sp.diags(np.exp(1j * np.random.default_rng(seed).uniform(0, 6, 49)))
        a = phases @ (laplacian(7) + 0.1j * sp.eye(49)) @ phases.conj()
        reports.append(analyze(rbamg, write("A.mtx", a)))
    assert reports[0]["rho"] == pytest.approx(reports[1]["rho"], abs=1e-7)
    assert reports[0]["rho"]["markovian"] < 0.5


def test_a_complex_file_of_real_values_is_real(rbamg: Command, write: Write) -> None:
    real = analyze(rbamg, write("A.mtx", laplacian(5)))
    assert analyze(rbamg, write("B.mtx", laplacian(5).astype(complex))) == real


@pytest.mark.parametrize("rows", [1, 6])
def test_a_diagonal_matrix_has_no_coarse_points(rbamg: Command, write: Write, rows: int) -> None:
    report = analyze(rbamg, write("A.mtx", sp.diags(np.arange(1.0, rows + 1))))
    assert report["coarse_rows"] == 0 and "does not coarsen" in report["notes"][0]
    assert report["rho"]["markovian"] == pytest.approx(1 / 9)


@pytest.mark.parametrize(("flag", "rate"), [(True, 0), (False, (1 + np.sqrt(3)) ** 2 / 9)])
def test_all_points_coarse_or_fine(rbamg: Command, flag: bool, rate: float) -> None:
    problem = poisson_1d(5)
    problem.coarse[:] = flag
    report = analyze(rbamg, *problem.files(rbamg, "coarse"))
    assert report["rho"]["markovian"] == pytest.approx(rate, abs=1e-12)


def test_a_neumann_matrix_is_analyzed(rbamg: Command, write: Write) -> None:
    a = laplacian(6)
    report = analyze(rbamg, write("A.mtx", a - sp.diags(a @ np.ones(36))))
    assert report["rho"]["relaxation"] == pytest.approx(1)
    assert report["rho"]["exact"] is None and "singular" in report["reasons"]["exact"]
