"""The Kokkos path through the command, forced on whatever node Trilinos has."""

from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp
from conftest import Command, laplacian, random_vectors, write_file, xml_list

PROBLEMS = [
    *("poisson2d", "poisson3d", "anisotropic", "jumps", "recirc-2", "recirc-4", "recirc-6"),
    *("advection", "recirc3d", "scaled-poisson", "scaled-recirc"),
]


def options(*settings: str) -> list[str]:
    return [word for setting in settings for word in ("--set", f"rbamg: {setting}")]


HOST = options("execution=host")
KOKKOS = options("execution=kokkos")


def model(problem: str) -> list[object]:
    return ["--problem", problem, "--size", 16 if "3d" in problem else 64]


def assert_paths_agree(rbamg: Command, *flags: object, ranks: int) -> None:
    """Equal residuals show equal values; the levels, only equal sizes."""
    host, kokkos = (
        rbamg.solve(*flags, "--krylov", "gmres", *path, ranks=ranks) for path in (HOST, KOKKOS)
    )
    assert len(host["levels"]) > 2
    for ours, theirs in zip(kokkos["levels"], host["levels"], strict=True):
        assert ours["rows"] == theirs["rows"]
        # Rounding decides whether an entry that cancels is stored.
        assert ours["nonzeros"] == pytest.approx(theirs["nonzeros"], rel=1e-3)
    assert kokkos["iterations"] == host["iterations"]
    assert kokkos["relative_residual"] == pytest.approx(host["relative_residual"], rel=1e-4)


@pytest.fixture
def rbamg(tmp_path: Path) -> Command:
    return Command(tmp_path)


@pytest.mark.parametrize(
    ("problem", "ranks", "settings"),
    [
        ("anisotropic", 1, ["relaxation=jacobi"]),
        ("advection", 1, ["relaxation=l1-jacobi", "flow steps=0"]),
        ("scaled-recirc", 1, ["relaxation=jacobi", "flow steps=3", "promotion bound=0.6"]),
        ("advection", 3, ["relaxation=l1-jacobi"]),
        ("scaled-poisson", 3, ["relaxation=jacobi"]),
        ("scaled-recirc", 3, ["relaxation=jacobi", "flow steps=3", "promotion bound=0.6"]),
    ],
)
def test_same_algorithms_give_the_hosts_hierarchy(
    rbamg: Command, problem: str, ranks: int, settings: list[str]
) -> None:
    same = options("splitting=independent set", "min rows per rank=0", "sweeps=1", *settings)
    assert_paths_agree(rbamg, *model(problem), *same, ranks=ranks)


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize(
    ("problem", "scheme", "settings"),
    [
        ("recirc-2", "markovian", {"post sweeps": 1}),
        ("jumps", "semi-markovian", {"min rows per rank": 0}),
        ("recirc-2", "non-markovian", {"memory form": "history", "relaxation": "l1-jacobi"}),
        ("poisson3d", "non-markovian", {"flow pattern": "fixed", "min rows per rank": 0}),
    ],
)
def test_schemes_are_the_hosts(
    rbamg: Command, problem: str, scheme: str, settings: dict[str, int | str], ranks: int
) -> None:
    same = {"scheme": scheme, "memory depth": 2, "splitting": "independent set"}
    same |= {"relaxation": "jacobi", **settings}
    ours = {f"rbamg: {name}": value for name, value in same.items()}
    xml = write_file(rbamg.folder / "list.xml", xml_list({"multigrid algorithm": "rbamg", **ours}))
    assert_paths_agree(rbamg, *model(problem), "--xml", xml, ranks=ranks)


def test_scheme_relaxes_by_colours(rbamg: Command) -> None:
    flags = [*KOKKOS, *options("scheme=non-markovian", "memory depth=2", "post sweeps=1")]
    report = rbamg.solve_system(laplacian(50, 1), random_vectors(2500, 2), *flags, ranks=3)
    assert report["iterations"] <= 12


@pytest.mark.parametrize("problem", PROBLEMS)
def test_defaults_converge(rbamg: Command, problem: str) -> None:
    limit = 2 * rbamg.solve(*model(problem), *HOST)["iterations"]
    for ranks in (1, 3):
        assert rbamg.solve(*model(problem), *KOKKOS, ranks=ranks)["iterations"] <= limit


def test_cycle_is_symmetric_enough_for_cg(rbamg: Command) -> None:
    flags = [*KOKKOS, "--krylov", "cg"]
    report = rbamg.solve_system(laplacian(50), random_vectors(2500, 2), *flags, ranks=3)
    assert report["iterations"] <= 12


def test_exact_reduction_is_a_direct_solver(rbamg: Command) -> None:
    a = sp.csr_matrix(sp.diags([-1.0, 1.0], [-1, 0], shape=(2000, 2000)))
    flags = [*KOKKOS, *options("min rows per rank=0")]
    report = rbamg.solve_system(a, random_vectors(2000), *flags, ranks=3)
    assert len(report["levels"]) > 2 and report["iterations"] == 1


@pytest.mark.parametrize("scheme", ["standard", "non-markovian"])
def test_ranks_without_rows(rbamg: Command, scheme: str) -> None:
    a = sp.csr_matrix([[2.0, -1.0], [-0.5, 3.0]])
    flags = [*KOKKOS, *options(f"scheme={scheme}"), "--set", "coarse: max size=1"]
    assert len(rbamg.solve_system(a, np.array([1.0, 2.0]), *flags, ranks=3)["levels"]) == 2


@pytest.mark.parametrize("scheme", ["standard", "non-markovian"])
def test_matrix_without_coarse_points(rbamg: Command, scheme: str) -> None:
    a = sp.csr_matrix(laplacian(30) + 100 * sp.identity(900))
    rbamg.solve_system(a, random_vectors(900), *KOKKOS, *options(f"scheme={scheme}"), ranks=3)


def test_zero_diagonal_is_named(rbamg: Command, tmp_path: Path) -> None:
    a = laplacian(20).tolil()
    a[390, 390] = 0
    run = rbamg("solve", write_file(tmp_path / "A.mtx", a), *KOKKOS, ranks=3)
    assert run.status == 1 and "row 391" in run.stderr and "diagonal" in run.stderr


@pytest.mark.parametrize("setting", ["scheme=exact", "flow=ideal"])
def test_what_is_not_portable_is_refused(rbamg: Command, setting: str) -> None:
    message = rbamg.refusal("solve", *model("poisson2d"), *KOKKOS, *options(setting))
    assert setting.split("=")[0] in message and "rbamg: execution" in message


def test_greedy_splitting_is_not_replaced_silently(rbamg: Command) -> None:
    run = rbamg("solve", *model("poisson2d"), *KOKKOS, *options("splitting=greedy"))
    assert run.status == 0 and "independent sets" in run.stdout + run.stderr


def test_nodes_and_near_null_vectors_are_not_ignored_silently(rbamg: Command) -> None:
    def notes(vector: np.ndarray, *flags: object) -> str:
        given = ["--nullspace", write_file(rbamg.folder / "v.mtx", vector), *flags]
        report = rbamg.solve_system(laplacian(20), random_vectors(400), *KOKKOS, *given)
        return " ".join(report["notes"])

    assert "Kokkos" not in notes(np.full(400, 0.1))
    assert "near-null vectors" in notes(np.linspace(1, 2, 400))
    assert "equations of a node" in notes(np.ones(400), "--block-size", 2)
