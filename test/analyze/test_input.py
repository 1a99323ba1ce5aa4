"""Bad input, and the help."""

import re

import numpy as np
import pytest
import scipy.sparse as sp
from conftest import SOURCE_DIR, Command, Write
from reference import poisson_1d

pytest_plugins = ["conftest"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--sweeps", "0"], "--sweeps"),
        (["--sweeps", "1.5"], "whole number"),
        (["--damping", "-1"], "--damping"),
        (["--damping", "1/0"], "--damping"),
        (["--flow-steps", "99999999999"], "--flow-steps"),
        (["--sweps", "2"], "--sweeps"),
        (["other.mtx"], "unexpected"),
        (["--p", "missing.mtx"], "missing.mtx"),
        (["--svg", "p.mtx"], "overwrite"),
        (["--svg", "no/such/folder.svg"], "no/such/folder.svg"),
    ],
)
def test_bad_flags(rbamg: Command, flags: list[str], message: str) -> None:
    assert message in rbamg.refusal("analyze", *poisson_1d(5).files(rbamg), *flags)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("A.mtx", np.ones((5, 4)), "square"),
        ("A.mtx", np.diag([1.0, 1, 0, 1, 1]), "row 3"),
        ("coarse.mtx", np.array([0, 2.0, 0, 1, 0]), "row 2 must be 0"),
        ("coarse.mtx", np.ones((5, 2)), "a splitting has one"),
        ("coarse.mtx", np.array([0, 1.0, 0, 1]), "coarse.mtx"),
        ("coarse.mtx", np.array([0, 1.0, 0, 1, 1]), "3 coarse points"),
        ("coarse.mtx", np.array([0, 1.0, 1, 0, 0]), "row 3 is not"),
        ("p.mtx", np.ones((4, 2)), "must have 5 rows"),
        ("r.mtx", np.ones((5, 2)), "must have 5 columns"),
        ("r.mtx", np.ones((3, 5)), "2 coarse points"),
    ],
)
def test_files_that_do_not_fit(
    rbamg: Command, write: Write, name: str, content: np.ndarray, message: str
) -> None:
    files = poisson_1d(5).files(rbamg)
    write(name, content)
    assert message in rbamg.refusal("analyze", *files)


def test_a_p_that_does_not_give_the_splitting(rbamg: Command) -> None:
    problem = poisson_1d(5)
    problem.p[0, 0] = 1
    assert "rows 1 and 2" in rbamg.refusal("analyze", *problem.files(rbamg, "p", "r"))
    assert rbamg("analyze", *problem.files(rbamg)).status == 0
    problem.p *= 0.9
    assert "column 1" in rbamg.refusal("analyze", *problem.files(rbamg, "p", "r"))


def test_the_size_limit_is_stated_and_kept(rbamg: Command, write: Write) -> None:
    stated = re.search(r"at most (\d+) rows", rbamg("analyze", "--help").stdout)
    assert stated and stated[0] in (SOURCE_DIR / "doc/analyze.md").read_text()
    run = rbamg("analyze", write("A.mtx", sp.eye(int(stated[1]) + 1)), "--json")
    assert run.status == 2 and f"at most {stated[1]}" in run.stderr
    assert run.json["error"] in run.stderr


def test_the_page_lists_every_flag(rbamg: Command) -> None:
    flags = set(re.findall(r"--[a-z-]+", rbamg("analyze", "--help").stdout)) - {"--help"}
    assert flags == set(re.findall(r"--[a-z][a-z-]*", (SOURCE_DIR / "doc/analyze.md").read_text()))
    assert "give a matrix" in rbamg.refusal("analyze")
