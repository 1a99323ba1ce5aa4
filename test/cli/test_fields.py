"""Systems whose patterns show no nodes: their grids are staggered, or their zeros are dropped."""

import numpy as np
import pytest
import scipy.sparse as sp
from conftest import laplacian
from coupled import channel
from grid_systems import block_on_mirrors, by_cell, product, viscous_stress
from meshes import with_boundary_rows


def has_fields(report, count):
    return f"{count} fields without common nodes" in " ".join(report["notes"])


def translations(field):
    return np.eye(field.max() + 1)[field]


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("interleaved", [False, True])
@pytest.mark.parametrize(
    ("problem", "arguments"),
    [
        (viscous_stress, (70, 2, 1e4)),
        (viscous_stress, (20, 3, 1e3)),
        (block_on_mirrors, (70, 2)),
        (block_on_mirrors, (18, 3)),
    ],
)
def test_fields_are_found_in_either_order(rbamg, problem, arguments, interleaved, ranks):
    a, field, points = problem(*arguments)
    order = by_cell(field, points) if interleaved else np.arange(len(field))
    report = rbamg.solve_seeded(a[order][:, order], ranks=ranks)
    assert has_fields(report, arguments[1])
    assert report["krylov"] == "cg" and report["iterations"] <= 14


def test_walls_may_keep_their_rows(rbamg):
    a, field, points = viscous_stress(40, 2)
    nodes = np.floor(points).astype(int) @ [40, 1]
    spread = sp.csr_matrix((np.ones(len(field)), (2 * nodes + field, np.arange(len(field)))))
    spread.resize(2 * 40 * 40, len(field))
    walls = sp.diags(1.0 * (spread.getnnz(axis=1) == 0))
    report = rbamg.solve_seeded(sp.csr_matrix(spread @ a @ spread.T + walls))
    assert has_fields(report, 2) and report["iterations"] <= 10


def test_scaled_rows_and_convection_do_not_hide_the_fields(rbamg):
    a, field, _ = viscous_stress(70, 2, 100)
    upwind = [sp.diags([-1.0, 1.0], [-1, 0], shape=(n, n)) for n in (69, 70)]
    wind = sp.block_diag([sp.kron(upwind[c], sp.identity(70 - c)) for c in range(2)])
    scale = sp.diags(10 ** np.random.default_rng(2).uniform(-3, 3, len(field)))
    for matrix in (scale @ a, a + 3 * wind):
        report = rbamg.solve_seeded(sp.csr_matrix(matrix))
        assert has_fields(report, 2) and report["iterations"] <= 12


@pytest.mark.parametrize("ranks", [1, 3])
def test_given_translations_tell_the_fields_in_any_order(rbamg, write, ranks):
    a, field, points = viscous_stress(70, 2, 1e4)
    order = np.random.default_rng(3).permutation(len(field))
    rotation = np.where(field == 0, points[:, 1], -points[:, 0])
    for vectors in (-0.1 * translations(field), np.c_[translations(field), rotation]):
        file = write("v.mtx", vectors[order])
        report = rbamg.solve_seeded(a[order][:, order], "--nullspace", file, ranks=ranks)
        assert report["iterations"] <= 14


def test_translations_that_split_one_field_are_not_coarsened_apart(rbamg, write):
    """On every other line of strongly coupled points. Lines must come together in the end."""
    line = sp.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(200, 200))
    ends = sp.diags(np.isin(np.arange(16), [0, 15]) * 1.0)
    a = sp.kronsum(1e4 * (line.tocsr()[:16, :16] - ends), line, format="csr")
    file = write("v.mtx", translations(np.arange(a.shape[0]) // 16 % 2))
    flags = ("--nullspace", file, "--set", "coarse: max size=10")
    assert rbamg.solve_seeded(a, *flags)["iterations"] <= 12


@pytest.mark.parametrize("aspect", [30, 3000])
@pytest.mark.parametrize("axes", [(0, 1), (1, 0)])
def test_the_lines_of_stretched_cells_are_no_fields(rbamg, aspect, axes):
    second = sp.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(48, 48))
    mass = sp.diags([1.0, 4.0, 1.0], [-1, 0, 1], shape=(48, 48))
    strong, weak = [aspect**2 * second, mass], [mass, second]
    a = sum(product([term[axis] for axis in axes]) for term in (strong, weak))
    assert rbamg.solve_seeded(a)["notes"] == []


@pytest.mark.parametrize("side", [60, 61])
@pytest.mark.parametrize("across", [0, 5])
def test_central_differences_that_cancel_are_no_fields(rbamg, side, across):
    along = sp.diags([-1.0, 1.0, 1.0], [-1, 0, 1], shape=(side, side))
    second = across * sp.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(side, side))
    for a in (sp.kronsum(along, second), sp.kronsum(second, along)):
        assert "fields" not in " ".join(rbamg.solve_seeded(a.tocsr())["notes"])


def test_a_wide_stencil_has_no_fields(rbamg):
    assert rbamg.solve_seeded(laplacian(40) + 0.2 * laplacian(40) ** 2)["notes"] == []


@pytest.mark.parametrize("lacking", [[1, 2801], range(1, 140, 2)])
def test_nodes_that_only_seem_whole_give_way(rbamg, lacking):
    """An even number of nodes of a clamped body lack a row, so that most others begin in place."""
    a, field, points = block_on_mirrors(70, 2)
    order = by_cell(field, points)
    order = order[(points[order] > 0).all(axis=1)]
    assert "nodes of 2" in " ".join(rbamg.solve_seeded(a[order][:, order])["notes"])
    order = np.delete(order, lacking)
    report = rbamg.solve_seeded(a[order][:, order])
    assert has_fields(report, 2) and report["iterations"] <= 12


def test_a_given_size_prevents_the_search(rbamg):
    assert rbamg.solve_seeded(viscous_stress(30, 2)[0], "--block-size", 1)["notes"] == []


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize("order", ["node", "field", "pressure last"])
@pytest.mark.parametrize(
    ("shape", "viscosity", "wind"), [((50, 41), 1, 0), ((50, 41), 0.01, 1), ((18, 16, 16), 1, 0)]
)
def test_flow_without_stored_zeros_gets_its_nodes(rbamg, shape, viscosity, wind, order, ranks):
    a, free = channel(shape, viscosity, wind)
    size = len(shape) + 1
    whole = rbamg.solve_seeded(with_boundary_rows(a, ~free, 1), "--block-size", size, ranks=ranks)
    a.data[np.abs(a.data) < 1e-13] = 0
    a.eliminate_zeros()
    rows = np.flatnonzero(free)
    keys = {"node": rows, "field": rows % size, "pressure last": rows % size == size - 1}
    rows = rows[np.argsort(keys[order], kind="stable")]
    report = rbamg.solve_seeded(a[rows][:, rows], ranks=ranks)
    assert f"up to {size} unknowns" in " ".join(report["notes"])
    assert report["iterations"] <= whole["iterations"] + (3 if ranks == 1 else 12)


@pytest.mark.parametrize("unit", [0.1, 10, 1e3])
def test_units_do_not_mislead_the_rows_beside_another_rank(rbamg, unit):
    a, free = channel((36, 12, 12), 0.05, 1)
    units = sp.diags(np.where(np.flatnonzero(free) % 4 == 3, unit, 1))
    a = sp.csr_matrix(units @ a[free][:, free] @ units)
    a.data[np.abs(a.data) < 1e-13] = 0
    a.eliminate_zeros()
    alone, shared = (rbamg.solve_seeded(a, ranks=ranks) for ranks in (1, 3))
    assert "up to 4 unknowns" in " ".join(shared["notes"])
    assert shared["iterations"] <= alone["iterations"] + 4
