"""The figures for a given splitting, P and R."""

import numpy as np
import pytest
import scipy.linalg as la
from conftest import Command
from reference import SCHEMES, analyze, closed_forms, poisson_1d, poisson_2d, random_problem

pytest_plugins = ["conftest"]


@pytest.mark.parametrize(
    ("sweeps", "markovian", "semi_markovian"), [(2, 0.4231, 0.4190), (4, 0.1861, 0.1756)]
)
def test_outside_figures(
    rbamg: Command, sweeps: int, markovian: float, semi_markovian: float
) -> None:
    flags = ["--sweeps", sweeps, "--damping", "2/3", "--flow-steps", 0]
    report = analyze(rbamg, *poisson_2d(15).files(rbamg), *flags)
    assert report["rho"]["markovian"] == pytest.approx(markovian, abs=5e-5)
    assert report["rho"]["semi_markovian"] == pytest.approx(semi_markovian, abs=5e-5)
    assert (report["rows"], report["coarse_rows"], report["flow"]) == (225, 64, [])


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("sweeps", [1, 3])
def test_rates_equal_their_closed_forms(rbamg: Command, sweeps: int, is_complex: bool) -> None:
    problem = random_problem(sweeps, is_complex)
    report = analyze(rbamg, *problem.files(rbamg), "--sweeps", sweeps, "--damping", 0.8)
    assert report["rho"] == pytest.approx(closed_forms(problem, sweeps, 0.8), abs=1e-10)


def test_errors_fall_at_the_rate(rbamg: Command) -> None:
    report = analyze(rbamg, *poisson_2d(5).files(rbamg))
    for name in ["relaxation", *SCHEMES[:3]]:
        errors = report["convergence"][name]
        assert errors[0] == 1
        assert errors[-1] / errors[-2] == pytest.approx(report["rho"][name], rel=0.05)
    assert report["convergence"]["exact"] == pytest.approx([1, 0], abs=1e-13)


def test_flow_reaches_the_slow_subspace(rbamg: Command) -> None:
    problem = poisson_1d(31)
    problem.p = np.eye(31)[:, problem.coarse]
    report = analyze(rbamg, *problem.files(rbamg), "--sweeps", 1, "--flow-steps", 400)
    flow = {sample["step"]: sample for sample in report["flow"]}
    assert list(flow) == [0, 1, 2, 5, 10, 20, 50, 100, 200, 400]
    assert flow[10]["distance"] == pytest.approx(0.25, abs=0.005)
    assert flow[100]["distance"] == pytest.approx(9e-7, abs=5e-8)
    assert flow[400]["distance"] < 1e-13 and flow[400]["defect"] < 1e-13
    sines = np.sin(la.subspace_angles(problem.p, la.eigh(problem.a)[1][:, :15]))
    assert flow[0]["mean_distance"] == pytest.approx(np.sqrt(np.mean(sines**2)))
    assert flow[0]["energy"] == pytest.approx(2 / 3)
    assert flow[400]["energy"] == pytest.approx(la.eigvalsh(problem.a / 3)[:15].mean())


def test_a_diverging_flow_ends_with_its_reason(rbamg: Command) -> None:
    report = analyze(rbamg, *poisson_2d(5).files(rbamg), "--damping", 5)
    assert "diverges" in report["reasons"]["flow"]
    assert 0 < len(report["flow"]) < 6 and report["rho"]["relaxation"] > 1


def test_a_singular_operator_is_null_with_a_reason(rbamg: Command) -> None:
    problem = poisson_1d(9, first_coarse=0)
    problem.a[0, 0] = problem.a[-1, -1] = 1
    report = analyze(rbamg, *problem.files(rbamg))
    assert [name for name, rho in report["rho"].items() if rho is None] == SCHEMES
    assert all("singular" in report["reasons"][name] for name in SCHEMES)
    assert report["rho"]["relaxation"] == pytest.approx(1)
    assert "is singular" in rbamg("analyze", *problem.files(rbamg)).stdout


def test_an_overflowing_rate_is_null_with_a_reason(rbamg: Command) -> None:
    report = analyze(rbamg, *poisson_1d(7).files(rbamg), "--damping", 1e9, "--sweeps", 100)
    assert all(rho is None and report["reasons"][name] for name, rho in report["rho"].items())


def test_the_table_shows_the_same_figures(rbamg: Command) -> None:
    files = poisson_2d(5).files(rbamg)
    rho = analyze(rbamg, *files, ranks=2)["rho"]
    lines = [line.split() for line in rbamg("analyze", *files).stdout.splitlines() if line]
    table = {words[0].lower().replace("-", "_"): words[1] for words in lines}
    assert {name: float(table[name]) for name in rho} == pytest.approx(rho, rel=1e-3, abs=1e-13)
