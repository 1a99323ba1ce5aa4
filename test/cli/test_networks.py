"""Where RAP would fill in, the coarse operators stay sparse and the solve still converges."""

import pytest
import scipy.sparse as sp
from conftest import laplacian
from meshes import normalized, rows_scaled
from networks import hypercube, page_rank, page_rank_with_hubs, undirected, with_lumped_point

POINTS = 20000
WHOLE = ("--set", "rbamg: thinning threshold=0")


# With the ceilings of iterations and complexity.
MATRICES = {
    "random": (lambda: undirected(POINTS, 4), 9, 4.2),
    "weighted": (lambda: undirected(POINTS, 6, spread=1), 11, 3.8),
    "negative": (lambda: -undirected(POINTS, 4), 9, 4.2),
    "scaled rows": (lambda: rows_scaled(undirected(POINTS, 4)), 9, 4.2),
    "normalized": (lambda: normalized(undirected(POINTS, 4)), 9, 3.9),
    "singular": (lambda: undirected(POINTS, 4, grounded=0), 9, 4.2),
    "singular parts": (lambda: undirected(POINTS, 4, grounded=0, groups=5), 9, 3.1),
    "page rank": (lambda: page_rank(POINTS, 6, 0.99), 6, 3.5),
    "seven dimensions": (lambda: hypercube(4, [0, 1, 0, 2, 0.5, 0, 0]), 7, 5.1),
}


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("name", MATRICES)
def test_coarse_operators_stay_sparse(rbamg, name, ranks):
    make, iterations, complexity = MATRICES[name]
    report = rbamg.solve_seeded(make(), ranks=ranks)
    assert report["iterations"] <= iterations
    assert report["operator_complexity"] <= complexity


@pytest.mark.parametrize("ranks", [1, 3])
def test_dominant_columns_need_no_coarse_level(rbamg, ranks):
    a = page_rank_with_hubs(POINTS, 6, 0.88)
    for execution in ("host", "kokkos"):
        report = rbamg.solve_seeded(a, "--set", f"rbamg: execution={execution}", ranks=ranks)
        assert report["operator_complexity"] == 1 and report["iterations"] <= 4
    opposed = 2 * sp.identity(POINTS) - a
    assert rbamg.solve_seeded(opposed, ranks=ranks)["iterations"] <= 16


def test_threshold_zero_restores_the_filled_product(rbamg):
    a = undirected(POINTS, 4)
    sparse, whole = (rbamg.solve_seeded(a, *flags) for flags in ((), WHOLE))
    assert sparse["krylov"] == whole["krylov"] == "cg"
    assert sparse["levels"][1]["rows"] == whole["levels"][1]["rows"]
    assert sparse["levels"][1]["nonzeros"] <= a.nnz < whole["levels"][1]["nonzeros"] / 2


def test_a_network_beside_a_much_larger_mesh_is_noticed(rbamg):
    a = sp.block_diag([laplacian(300, wind=1), undirected(12000, 12)], format="csr")
    report = rbamg.solve_seeded(a)
    assert report["levels"][1]["nonzeros"] <= a.nnz
    assert report["iterations"] <= 20


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("coupling", [1e-4, 0.15, 0.5])
def test_a_mesh_with_a_lumped_point(rbamg, coupling, ranks):
    report = rbamg.solve_seeded(with_lumped_point(laplacian(150), coupling), ranks=ranks)
    assert report["iterations"] <= 12
    assert report["operator_complexity"] <= 3.2


def test_a_matrix_with_positive_couplings_is_not_aggregated(rbamg):
    a = undirected(POINTS, 4)
    a = a + 0.1 * abs(undirected(POINTS, 1, seed=1))
    report = rbamg.solve_seeded(a)
    assert max(level["nonzeros"] for level in report["levels"]) > 2 * a.nnz
