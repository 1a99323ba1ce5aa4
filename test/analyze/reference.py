"""Model problems, and the figures of `rbamg analyze` from their closed forms."""

from dataclasses import dataclass

import numpy as np
import scipy.linalg as la
import scipy.sparse as sp
from conftest import Command, Report, laplacian, write_file
from numpy.linalg import matrix_power as power

SCHEMES = ["markovian", "semi_markovian", "non_markovian", "exact"]


@dataclass
class Problem:
    a: np.ndarray
    coarse: np.ndarray  # of bool
    p: np.ndarray
    r: np.ndarray

    def files(self, rbamg: Command, *parts: str) -> list[str]:
        """Writes A and the named parts, by default all, and gives the arguments for them."""
        write_file(rbamg.folder / "A.mtx", sp.coo_matrix(self.a))
        arguments = ["A.mtx"]
        for part in parts or ("coarse", "p", "r"):
            content = self.coarse * 1.0 if part == "coarse" else sp.coo_matrix(getattr(self, part))
            write_file(rbamg.folder / f"{part}.mtx", content)
            arguments += [f"--{part}", f"{part}.mtx"]
        return arguments


def analyze(rbamg: Command, *arguments: object, ranks: int = 1) -> Report:
    run = rbamg("analyze", *arguments, "--json", ranks=ranks)
    assert run.status == 0, run.stderr
    return run.json


def linear_interpolation(coarse: np.ndarray) -> np.ndarray:
    points = np.arange(len(coarse))
    return np.maximum(0, 1 - abs(points[:, None] - points[coarse]) / 2)


def poisson_1d(rows: int, first_coarse: int = 1) -> Problem:
    a = 2 * np.eye(rows) - np.eye(rows, k=1) - np.eye(rows, k=-1)
    coarse = np.arange(rows) % 2 == first_coarse
    return Problem(a, coarse, linear_interpolation(coarse), linear_interpolation(coarse).T)


def poisson_2d(side: int, wind: float = 0.0) -> Problem:
    line = poisson_1d(side, first_coarse=0)
    p = np.kron(line.p, line.p)
    return Problem(laplacian(side, wind).toarray(), np.kron(line.coarse, line.coarse), p, p.T)


def random_problem(seed: int, is_complex: bool, rows: int = 12) -> Problem:
    generator = np.random.default_rng(seed)

    def noise(*shape: int) -> np.ndarray:
        real, imaginary = generator.uniform(-1, 1, (2, *shape))
        return real + 1j * imaginary if is_complex else real

    coarse = generator.permutation(rows) < 5
    a = np.diag(10 ** generator.uniform(-3, 3, rows)) @ (noise(rows, rows) + 5 * np.eye(rows))
    p = 0.3 * noise(rows, 5)
    p[coarse] = np.eye(5)
    return Problem(a, coarse, p, np.eye(rows)[coarse] + 0.2 * noise(5, rows))


def radius(matrix: np.ndarray) -> float:
    return float(max(abs(la.eigvals(matrix))))


def closed_forms(problem: Problem, k: int, damping: float) -> dict[str, float]:
    p, r = problem.p, problem.r
    identity = np.eye(len(p))
    a_hat = damping * problem.a / np.diag(problem.a)[:, None]
    t = identity - a_hat
    coarse = p.shape[1]

    def dual(q: np.ndarray) -> np.ndarray:
        return la.inv(np.hstack([p, q]))[coarse:]

    def correction(columns: np.ndarray) -> np.ndarray:
        return identity - columns @ la.solve(r @ a_hat @ columns, r @ a_hat)

    q, kernel = identity[:, ~problem.coarse], la.null_space(r @ a_hat)
    compatible = dual(q) @ t @ q
    effective = p + sum(q @ power(compatible, j) @ dual(q) @ t @ p for j in range(k))
    return {
        "relaxation": radius(t) ** k,
        "compatible": radius(compatible) ** k,
        "markovian": radius(correction(p) @ power(t, k)),
        "semi_markovian": radius(dual(kernel) @ t @ kernel) ** k,
        "non_markovian": radius(correction(effective) @ q @ power(compatible, k) @ dual(q)),
        "exact": 0,
        "optimal": np.sort(abs(la.eigvals(t)))[-coarse - 1] ** k,
    }
