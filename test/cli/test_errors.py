"""Bad usage and bad input exit with 2, name the cause and lose no data."""

import os
import resource
import subprocess
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp
from conftest import Command, Write, laplacian

PROBLEM = ("--problem", "poisson2d", "--size", "20")
BANNER = "%%MatrixMarket matrix coordinate real general\n"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((), "matrix file or --problem"),
        (("A.mtx", *PROBLEM), "not both"),
        (("A.mtx", "b.mtx"), "--rhs"),
        (("A.mtx", "--size", "3"), "--size goes with --problem"),
        (("absent.mtx",), "absent.mtx: cannot open"),
        (("--problem", "poison"), "poisson2d, poisson3d"),
        (("--problem", "jumps", "--size", "0"), "from 1 up"),
        (("--problem", "jumps", "--size", "10x"), '"10x"'),
        (("--problem", "poisson3d", "--size", "100000"), "out of memory"),
        (("--problem", "poisson3d", "--size", "9" * 30), "too many"),
        ((*PROBLEM, "--tolerance", "1e-6"), "did you mean --tol?"),
        ((*PROBLEM, "--tol"), "--tol needs a value"),
        ((*PROBLEM, "--tol", "-1"), "--tol"),
        ((*PROBLEM, "--tol", "nan"), "--tol"),
        ((*PROBLEM, "--max-iterations", "2.5"), "--max-iterations"),
        ((*PROBLEM, "--krylov", "minres"), "gmres"),
        ((*PROBLEM, "--block-size", "3"), "400 rows are not a multiple of the block size 3"),
        ((*PROBLEM, "--set", "max levels"), "name=value"),
        ((*PROBLEM, "--set", "solver: tolerence=1e-6"), "solver: tolerance"),
        ((*PROBLEM, "--xml", "absent.xml"), "absent.xml"),
        ((*PROBLEM, "--output", "absent/x.mtx"), "absent/x.mtx: cannot write"),
        ((*PROBLEM, "--output", "/dev/stdout", "--json"), "standard output"),
    ],
)
def test_bad_usage(rbamg: Command, arguments: tuple[str, ...], cause: str) -> None:
    assert cause in rbamg.refusal("solve", *arguments)


def test_an_unknown_or_missing_command(rbamg: Command) -> None:
    assert '"slove"' in rbamg.refusal("slove")
    run = rbamg()
    assert (run.status, run.stdout) == (2, "") and "Usage" in run.stderr


@pytest.mark.parametrize(
    ("entries", "cause"),
    [
        ("2 3 2\n1 1 1\n2 2 1\n", "2 x 3"),
        ("0 0 0\n", "empty"),
        ("2 2 2\n1 1 1\n2 2 nan\n", "line 4"),
        ("3 3 2\n1 1 1\n3 3 1\n", "row 2"),
        ("1000000000 1000000000 1000000000\n1 1 1\n", "line 2"),
    ],
)
def test_bad_matrices(rbamg: Command, write: Write, entries: str, cause: str) -> None:
    message = rbamg.refusal("solve", write("A.mtx", BANNER + entries))
    assert "A.mtx" in message and cause in message


@pytest.mark.parametrize(
    ("flag", "shape", "cause"),
    [
        ("--rhs", (399, 1), "400 rows are needed"),
        ("--nullspace", (401, 2), "400 rows are needed"),
        ("--coordinates", (400, 4), "1 to 3 columns"),
    ],
)
def test_vectors_of_the_wrong_size(
    rbamg: Command, write: Write, flag: str, shape: tuple[int, int], cause: str
) -> None:
    message = rbamg.refusal("solve", *PROBLEM, flag, write("v.mtx", np.ones(shape)))
    assert "v.mtx" in message and cause in message


def test_an_error_is_valid_json_whatever_the_file_is_called(rbamg: Command) -> None:
    run = rbamg("solve", os.fsdecode(b'a"\\\n\xc3\xa9\xff.mtx'), "--json")
    assert run.status == 2 and run.json["converged"] is False
    assert run.json["error"].startswith('a"\\\n\u00e9\ufffd.mtx: cannot open')


def test_an_inconsistent_system_exits_1(rbamg: Command, write: Write) -> None:
    a = laplacian(20)
    neumann = a - sp.diags(a @ np.ones(400))
    run = rbamg("solve", write("A.mtx", neumann), "--rhs", write("b.mtx", np.ones(400)), "--json")
    assert run.status == 1 and run.json["converged"] is False
    assert run.json["diagnosis"]


def test_a_failed_setup_exits_1_and_writes_nothing(rbamg: Command, write: Write) -> None:
    shift = sp.eye(20000, k=1) + sp.eye(20000, k=-19999)
    old = write("x.mtx", "old")
    run = rbamg("solve", write("A.mtx", shift), "--output", old, "--json")
    assert run.status == 1 and "diagonal" in run.stderr
    assert (run.json["converged"], run.json["reason"]) == (False, "setup_failed")
    assert old.read_text() == "old"


def test_the_output_never_replaces_an_input(rbamg: Command, write: Write, tmp_path: Path) -> None:
    matrix = write("A.mtx", laplacian(5))
    before = matrix.read_bytes()
    (tmp_path / "link.mtx").symlink_to(matrix)
    assert "overwrite" in rbamg.refusal("solve", matrix, "--output", "link.mtx")
    assert matrix.read_bytes() == before


def test_a_write_that_fails_leaves_the_old_file(rbamg: Command, write: Write) -> None:
    old = write("x.mtx", "old")
    limit = 5_000_000  # MPI needs files of its own
    done = subprocess.run(
        rbamg.line("solve", "--problem=advection", "--size=600", "--tol=0.5", "--output", old),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)),
        capture_output=True,
        text=True,
    )
    assert done.returncode == 2 and "x.mtx: cannot write" in done.stderr
    assert list(old.parent.iterdir()) == [old] and old.read_text() == "old"


def test_a_lone_run_needs_no_scratch_folder_that_others_could_remove(
    rbamg: Command, monkeypatch: pytest.MonkeyPatch
) -> None:
    (rbamg.folder / "no-folder").touch()
    monkeypatch.setenv("OMPI_MCA_orte_tmpdir_base", str(rbamg.folder / "no-folder"))
    assert rbamg.solve(*PROBLEM)["converged"]


@pytest.mark.parametrize("flags", [(), ("--json",)])
def test_a_full_standard_output_is_an_error(rbamg: Command, flags: tuple[str, ...]) -> None:
    with open("/dev/full", "w") as full:
        line = rbamg.line("solve", *PROBLEM, *flags)
        done = subprocess.run(line, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 2 and "cannot write to standard output" in done.stderr
