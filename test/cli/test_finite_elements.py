"""The default on unstructured meshes, and on the forms in which users' matrices come."""

import numpy as np
import pytest
import scipy.sparse as sp
from conftest import laplacian, random_vectors
from grids import central, porous, upwind
from meshes import (
    eliminated,
    multilinear,
    normalized,
    rows_scaled,
    shuffled,
    supg,
    with_boundary_rows,
)
from scipy.ndimage import gaussian_filter

# The mesh problem, and a ceiling on its iterations.
PROBLEMS = {
    "diffusion": ({"side": 70, "diffusion": 1}, 11),
    "jumps": ({"side": 70, "diffusion": 1, "contrast": 3}, 13),
    "convection": ({"side": 70, "diffusion": 1e-5, "wind": 1}, 24),
    "convection with jumps": ({"side": 70, "diffusion": 1e-3, "wind": 1, "contrast": 2}, 14),
    "convection in 3d": ({"side": 17, "diffusion": 1e-3, "wind": 1, "dimensions": 3}, 17),
}


def iterations(rbamg, a, ranks=1):
    report = rbamg.solve_seeded(a, ranks=ranks)
    assert len(report["levels"]) >= 3
    assert report["operator_complexity"] <= 4
    return report["iterations"]


@pytest.mark.parametrize("name", PROBLEMS)
def test_order_sign_and_row_scale_hardly_matter(rbamg, name):
    settings, ceiling = PROBLEMS[name]
    a = eliminated(*supg(**settings))
    plain = iterations(rbamg, a)
    assert plain <= ceiling
    signs = sp.diags(np.sign(random_vectors(a.shape[0], seed=4).ravel()))
    assert iterations(rbamg, -a) == plain
    assert iterations(rbamg, signs @ a) <= plain + 1
    assert iterations(rbamg, rows_scaled(a)) <= 1.25 * plain + 2
    assert iterations(rbamg, shuffled(a)) <= 1.25 * plain + 2
    assert iterations(rbamg, shuffled(rows_scaled(a)), ranks=3) <= 1.5 * plain + 3


@pytest.mark.parametrize("wind", [(1, 1), (1, 1.4), (1, 2)])
def test_advection_may_be_numbered_with_or_against_the_flow(rbamg, wind):
    a = upwind(200, lambda x, y: wind)
    for form in (a, a.T, sp.block_diag([a, a.T]), shuffled(a)):
        assert iterations(rbamg, sp.csr_matrix(form)) <= 4


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize(("peclet", "ceiling"), [(2, 7), (3, 8), (5, 18)])
def test_central_differences_of_convection(rbamg, peclet, ceiling, ranks):
    def uniform(x, y):
        return peclet, 0.6 * peclet

    def rotating(x, y):
        return 4 * peclet * x * (1 - x) * (2 * y - 1), 4 * peclet * y * (1 - y) * (1 - 2 * x)

    for wind in (uniform, rotating):
        assert iterations(rbamg, central(200, wind), ranks) <= ceiling


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_random_walk_with_many_traps(rbamg, ranks):
    drift = [gaussian_filter(random_vectors(200, 200, seed), 4).ravel() for seed in (1, 2)]
    a = upwind(200, lambda x, y: [speed / speed.std() for speed in drift], diffusion=1e-3)
    walk = sp.diags(1 / a.diagonal()) @ a + 1e-4 * sp.identity(a.shape[0])
    assert iterations(rbamg, walk, ranks) <= 8


@pytest.mark.parametrize("ranks", [1, 3])
def test_jumps_scaled_to_a_unit_diagonal(rbamg, ranks):
    a = porous(150, solid=0.1)
    assert iterations(rbamg, normalized(a), ranks) <= 13


@pytest.mark.parametrize("ranks", [2, 3])
def test_all_strong_couplings_may_cross_ranks(rbamg, ranks):
    layers = sp.diags([-1, -1], [-1, 1], (ranks, ranks))
    layers -= sp.diags(layers @ np.ones(ranks))
    a = sp.kronsum(laplacian(110), 1e4 * layers, format="csr")
    assert iterations(rbamg, a, ranks) <= 8


def test_a_node_may_be_coupled_to_all(rbamg):
    a, links = laplacian(150), np.full((150**2, 1), 1e-3)
    a = sp.bmat([[a + sp.diags(links.ravel()), -links], [-links.T, [[links.sum()]]]])
    assert iterations(rbamg, sp.csr_matrix(a)) <= 8


@pytest.mark.parametrize(("third", "complexity"), [(1, 1.85), (0.01, 1.35)])
def test_trilinear_elements_coarsen_quickly(rbamg, third, complexity):
    a = multilinear(30, np.diag([1, 1, third]))
    report = rbamg.solve_system(a, a @ random_vectors(a.shape[0]))
    assert report["iterations"] <= 7
    assert report["operator_complexity"] <= complexity


def test_only_the_default_threshold_is_halved_on_dense_levels(rbamg):
    a = multilinear(20, np.eye(3))
    default, chosen = (
        rbamg.solve_system(a, a @ random_vectors(a.shape[0]), *flags)["levels"]
        for flags in ([], ["--set", "rbamg: strength threshold=0.2001"])
    )
    assert default[1] == chosen[1]
    assert default[2]["rows"] < 0.7 * chosen[2]["rows"]


@pytest.mark.parametrize("degrees", [22, 60])
def test_a_trace_of_convection_does_not_upset_rotated_anisotropy(rbamg, degrees):
    along = np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])
    a = multilinear(200, np.outer(along, along) + 1e-3 * np.eye(2))
    assert iterations(rbamg, a + laplacian(200, wind=1e-4) - laplacian(200)) <= 11


@pytest.mark.parametrize("ranks", [1, 3])
def test_row_scaling_is_undone_where_convection_meets_small_patches(rbamg, ranks):
    side = 120
    patches = 10 ** np.random.default_rng(5).uniform(-3, 3, (side // 8, side // 8))
    coefficient = np.kron(patches, np.ones((8, 8))).ravel()
    edges = sp.triu(laplacian(side), k=1, format="coo")
    mean = 2 / (1 / coefficient[edges.row] + 1 / coefficient[edges.col])
    coupling = sp.csr_matrix((mean, (edges.row, edges.col)), shape=edges.shape)
    coupling += coupling.T
    diagonal = coupling @ np.ones(side**2) + coefficient * (laplacian(side) @ np.ones(side**2))
    a = sp.diags(diagonal) - coupling + laplacian(side, wind=0.1) - laplacian(side)
    assert iterations(rbamg, rows_scaled(a), ranks) <= 1.25 * iterations(rbamg, a, ranks) + 2


@pytest.mark.parametrize("name", ["diffusion", "convection"])
def test_dirichlet_rows_may_be_kept_or_scaled(rbamg, name):
    a, boundary = supg(**PROBLEMS[name][0])
    plain = iterations(rbamg, eliminated(a, boundary))
    for diagonal in (1e-6, 1, 1e6):
        assert iterations(rbamg, with_boundary_rows(a, boundary, diagonal)) <= plain + 2
    assert iterations(rbamg, sp.csr_matrix(a + sp.diags(1e30 * boundary))) <= plain + 2


@pytest.mark.parametrize("ranks", [1, 3])
def test_consistent_neumann_problems_converge(rbamg, ranks):
    a, _ = supg(**PROBLEMS["diffusion"][0])
    assert iterations(rbamg, a, ranks) <= 13
    pairs = sp.kron(sp.identity(300), [[1.0, -1.0], [-1.0, 1.0]])
    assert iterations(rbamg, sp.block_diag([a, pairs, 1e3 * a], format="csr"), ranks) <= 15


def test_disconnected_blocks_of_different_kinds_converge(rbamg):
    blocks = [laplacian(40), -1e4 * laplacian(30, wind=50), sp.identity(500), 1e-3 * laplacian(20)]
    assert iterations(rbamg, sp.block_diag(blocks, format="csr"), ranks=2) <= 12


@pytest.mark.parametrize("ranks", [1, 3])
def test_diagonal_matrix_needs_no_coarse_level(rbamg, ranks):
    a = sp.diags(np.linspace(1, 1e3, 50_000), format="csr")
    report = rbamg.solve_system(a, random_vectors(50_000), ranks=ranks)
    assert (report["iterations"], report["operator_complexity"]) == (1, 1)
