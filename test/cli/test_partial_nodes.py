"""Systems in which some nodes have lost a part of their rows to boundary conditions."""

import numpy as np
import pytest
import scipy.sparse as sp
from coupled import channel
from elasticity import cantilever
from meshes import shuffled, with_boundary_rows


def has_partial_nodes(report, size):
    return f"up to {size} unknowns" in " ".join(report["notes"])


def off_rollers(rows, shape, rollers, first_node):
    """The rows that remain when some nodes on one side lose their second displacement."""
    return np.delete(
        np.arange(rows), (first_node + shape[-1] * np.arange(rollers)) * len(shape) + 1
    )


def on_rollers(shape, rollers, first_node):
    a = cantilever(*shape)[0]
    kept = off_rollers(a.shape[0], shape, rollers, first_node)
    return a[kept][:, kept]


def by_field(rows, size):
    return rows[np.argsort(rows % size, kind="stable")]


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize(
    ("shape", "rollers", "first_node"),
    [((60, 60), 31, 0), ((60, 60), 30, 0), ((12, 12, 12), 40, 0), ((12, 12, 12), 30, 1200)],
)
def test_a_body_on_rollers_is_a_system(rbamg, shape, rollers, first_node, ranks):
    a = on_rollers(shape, rollers, first_node)
    report = rbamg.solve_seeded(a, ranks=ranks)
    assert has_partial_nodes(report, len(shape))
    assert report["krylov"] == "cg" and report["iterations"] <= 22
    assert (report["levels"][0]["rows"], report["levels"][0]["nonzeros"]) == (a.shape[0], a.nnz)


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("fields", [False, True])
@pytest.mark.parametrize(
    ("shape", "viscosity", "wind"), [((50, 41), 1, 0), ((50, 41), 0.01, 1), ((14, 11, 11), 0.1, 1)]
)
def test_flow_does_as_well_as_with_its_boundary_rows(rbamg, shape, viscosity, wind, fields, ranks):
    a, free = channel(shape, viscosity, wind)
    size = len(shape) + 1
    whole = rbamg.solve_seeded(with_boundary_rows(a, ~free, 1), "--block-size", size, ranks=ranks)
    kept = by_field(np.flatnonzero(free), size if fields else 1)
    report = rbamg.solve_seeded(a[kept][:, kept], ranks=ranks)
    assert has_partial_nodes(report, size) and report["iterations"] <= whole["iterations"] + 3


def test_units_and_signs_do_not_mislead_the_labels(rbamg):
    a, free = channel((50, 41), 0.01, 1)
    a = a[free][:, free]
    plain = rbamg.solve_seeded(a)
    units = np.where(np.flatnonzero(free) % 3 == 2, -1e4, 1)
    entries = a.tocoo()
    for factors in (units[entries.row], units[entries.col], -1):
        scaled = sp.csr_matrix((entries.data * factors, (entries.row, entries.col)))
        report = rbamg.solve_seeded(scaled)
        assert has_partial_nodes(report, 3) and report["iterations"] <= plain["iterations"] + 5


def test_lone_rows_that_pair_up_do_not_pass_for_nodes(rbamg):
    a = cantilever(61, 60)[0]
    rows = np.arange(a.shape[0])
    lone = rows // 2 % 60 == 0
    kept = np.concatenate([rows[lone][::2], rows[~lone]])
    report = rbamg.solve_seeded(a[kept][:, kept])
    assert has_partial_nodes(report, 2) and report["iterations"] <= 22


def test_whole_nodes_with_some_dropped_entries_get_no_copy(rbamg):
    a = cantilever(40, 40)[0].tocoo()
    dropped = (
        (a.row % 2 != a.col % 2) & (np.minimum(a.row, a.col) < 400) & (a.row // 2 == a.col // 2)
    )
    a.data[dropped] = 0
    a.eliminate_zeros()
    assert "nodes of 2" in " ".join(rbamg.solve_seeded(a)["notes"])


@pytest.mark.parametrize("ranks", [1, 2])
def test_partial_nodes_are_found_after_reordering(rbamg, ranks):
    a = shuffled(cantilever(150, 150)[0], block=2)
    kept = np.delete(np.arange(a.shape[0]), np.arange(1, a.shape[0], 998))
    report = rbamg.solve_seeded(a[kept][:, kept], ranks=ranks)
    assert has_partial_nodes(report, 2) and report["iterations"] <= 22


@pytest.mark.parametrize("ranks", [1, 3])
def test_rigid_body_modes_follow_the_rows(rbamg, write, ranks):
    a, modes = cantilever(160, 8)
    kept = by_field(off_rollers(a.shape[0], (160, 8), 53, 0), 2)
    file = write("modes.mtx", modes[kept])
    report = rbamg.solve_seeded(a[kept][:, kept], "--nullspace", file, ranks=ranks)
    assert has_partial_nodes(report, 2) and report["iterations"] <= 18


def with_sparse_field(side):
    """Every fourth node has a third row, as for a pressure of lower degree."""
    a = cantilever(side, side)[0].tocoo()
    first = (a.row % 2 == 0) & (a.col % 2 == 0)
    rows, columns = (index // 2 * 3 + index % 2 for index in (a.row, a.col))
    near, far = rows[first], columns[first]
    blocks = [
        (near + r, far + c, np.where((r == c) & (near == far), 1, 1e-9))
        for r, c in ((0, 2), (1, 2), (2, 0), (2, 1), (2, 2))
    ]
    rows, columns, values = map(np.concatenate, zip((rows, columns, a.data), *blocks, strict=True))
    index = np.arange(a.shape[0] // 2 * 3)
    kept = (index % 3 < 2) | (index // 3 % 4 == 0)
    return sp.csr_matrix((values, (rows, columns)))[kept][:, kept]


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_field_of_lower_degree_leaves_translations_in_place_of_a_copy(rbamg, write, ranks):
    a = with_sparse_field(60)
    report = rbamg.solve_seeded(a, ranks=ranks)
    assert "fields without common nodes" in " ".join(report["notes"]) and report["iterations"] <= 22
    vector = write("v.mtx", np.ones(a.shape[0]))
    assert rbamg.solve_seeded(a, "--nullspace", vector, ranks=ranks)["notes"] == []


def test_a_given_size_prevents_the_copy(rbamg):
    assert rbamg.solve_seeded(on_rollers((20, 20), 9, 0), "--block-size", 1)["notes"] == []


def test_without_leave_to_renumber_only_consecutive_rows_are_nodes(rbamg):
    a = cantilever(20, 20)[0]
    kept = off_rollers(a.shape[0], (20, 20), 9, 0)
    for rows, expected in ((kept, True), (by_field(kept, 2), False)):
        report = rbamg.solve_seeded(a[rows][:, rows], "--set", "rbamg: renumber=false")
        assert has_partial_nodes(report, 2) == expected
