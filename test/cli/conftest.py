"""Fixtures for tests of the rbamg command. CTest sets RBAMG_COMMAND and RBAMG_MPIEXEC."""

import json
import os
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn

import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp

SOURCE_DIR = Path(__file__).resolve().parents[2]
# SciPy takes longer to write a large matrix than rbamg takes to solve with it.
MOST_SCIPY_ENTRIES = 10_000

Matrix = sp.spmatrix | np.ndarray
Write = Callable[[str, Matrix | str], Path]
Report = dict[str, Any]


def refuse_constant(name: str) -> NoReturn:
    raise ValueError(f"{name} is not JSON")


@dataclass
class Run:
    status: int
    stdout: str
    stderr: str

    @property
    def json(self) -> Report:
        """Standard output, which must be exactly one JSON object."""
        report = json.loads(self.stdout, parse_constant=refuse_constant)
        assert isinstance(report, dict)
        return report


@dataclass
class Command:
    """Runs rbamg in the test's own folder."""

    folder: Path

    @staticmethod
    def line(*arguments: object, ranks: int = 1) -> list[str]:
        launcher = [os.environ.get("RBAMG_MPIEXEC", "mpiexec"), "-n", str(ranks)]
        program = os.environ.get("RBAMG_COMMAND", str(SOURCE_DIR / "build/bin/rbamg"))
        return [*(launcher if ranks > 1 else []), program, *map(str, arguments)]

    def __call__(self, *arguments: object, ranks: int = 1, stdin: str = "") -> Run:
        done = subprocess.run(
            self.line(*arguments, ranks=ranks),
            cwd=self.folder,
            input=stdin,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=300,
        )
        return Run(done.returncode, done.stdout, done.stderr)

    def solve(self, *arguments: object, ranks: int = 1) -> Report:
        """The report of a solve that must converge."""
        run = self("solve", *arguments, "--json", ranks=ranks)
        assert run.status == 0, run.stderr + run.stdout
        assert run.json["converged"] is True
        return run.json

    def solve_system(self, a: Matrix, b: np.ndarray, *flags: object, ranks: int = 1) -> Report:
        """Like solve, and SciPy checks the written solution against the default tolerance."""
        files = [
            write_file(self.folder / "A.mtx", a),
            "--rhs",
            write_file(self.folder / "b.mtx", b),
        ]
        report = self.solve(*files, "--output", "x.mtx", *flags, ranks=ranks)
        residual = relative_residual(a, b, scipy.io.mmread(self.folder / "x.mtx"))
        assert residual <= 1.001e-8
        assert report["relative_residual"] == pytest.approx(residual, rel=1e-2, abs=1e-12)
        return report

    def solve_seeded(self, a: Matrix, *flags: object, ranks: int = 1) -> Report:
        """Like solve_system, for the b of a seeded solution."""
        return self.solve_system(a, a @ random_vectors(a.shape[0]), *flags, ranks=ranks)

    def refusal(self, *arguments: object, ranks: int = 1) -> str:
        """The message of a run that must end as bad input."""
        run = self(*arguments, ranks=ranks)
        assert run.status == 2, run.stderr + run.stdout
        assert run.stderr.count("rbamg: ") >= 1
        return run.stderr


def as_text(values: np.ndarray, form: str) -> np.ndarray:
    """Each distinct value is formatted once."""
    distinct, which = np.unique(values, return_inverse=True)
    return np.array([form % value for value in distinct.tolist()], dtype=object)[which]


def coordinate_text(a: sp.coo_matrix) -> str:
    indices = as_text(np.arange(1, max(a.shape) + 1), "%d ")
    fields = np.column_stack([indices[a.row], indices[a.col], as_text(a.data, "%.16e\n")])
    header = f"%%MatrixMarket matrix coordinate real general\n{a.shape[0]} {a.shape[1]} {a.nnz}\n"
    return header + "".join(fields.ravel().tolist())


def write_file(path: Path, content: Matrix | str) -> Path:
    if isinstance(content, str):
        path.write_text(content)
    elif sp.issparse(content) and content.dtype == np.float64 and content.nnz > MOST_SCIPY_ENTRIES:
        path.write_text(coordinate_text(content.tocoo()))
    else:
        column = content.reshape(-1, 1) if content.ndim == 1 else content
        scipy.io.mmwrite(path, column, precision=17, symmetry="general")
    return path


def relative_residual(a: Matrix, b: np.ndarray, x: np.ndarray) -> float:
    """The worst column's |b - Ax| / |b|, or |Ax| where b = 0."""
    b = b.reshape(a.shape[0], -1)
    assert x.shape == b.shape
    sizes = np.linalg.norm(b, axis=0)
    return float(np.max(np.linalg.norm(b - a @ x, axis=0) / np.where(sizes > 0, sizes, 1)))


def laplacian(side: int, wind: float = 0.0) -> sp.csr_matrix:
    """The 5-point Laplacian, plus upwind convection along the first axis."""
    line = sp.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(side, side))
    upwind = sp.diags([-wind, wind], [-1, 0], shape=(side, side))
    return sp.csr_matrix(sp.kronsum(line + upwind, line))


def random_vectors(rows: int, columns: int = 1, seed: int = 0) -> np.ndarray:
    return np.random.default_rng(seed).uniform(-1, 1, (rows, columns))


def xml_list(parameters: dict[str, int | float | str]) -> str:
    types = {bool: "bool", int: "int", float: "double", str: "string"}
    lines = [
        f'<Parameter name="{name}" type="{types[type(value)]}" '
        f'value="{str(value).lower() if isinstance(value, bool) else value}"/>'
        for name, value in parameters.items()
    ]
    return "\n".join(['<ParameterList name="MueLu">', *lines, "</ParameterList>\n"])


@pytest.fixture
def rbamg(tmp_path: Path) -> Command:
    return Command(tmp_path)


@pytest.fixture
def write(tmp_path: Path) -> Write:
    """Writes text, or a matrix as Matrix Market, into the folder where rbamg runs."""
    return lambda name, content: write_file(tmp_path / name, content)


@pytest.fixture
def data_dir() -> Path:
    folder = os.environ.get("RBAMG_DATA_DIR")
    if not folder or not Path(folder).is_dir():
        pytest.skip("RBAMG_DATA_DIR is not set")
    return Path(folder)
