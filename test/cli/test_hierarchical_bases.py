"""Bases whose first functions are those of linear elements."""

import numpy as np
import pytest
import scipy.sparse as sp
from coupled import by_nodes
from high_order import hierarchical, lagrange, vertices_first
from meshes import rows_scaled, shuffled_rows, time_step

# Cells on a side, degree, dimensions and wind, and a ceiling on the iterations.
PROBLEMS = {
    "quadratic": ((40, 2, 2, 0), 13),
    "degree 5": ((24, 5, 2, 0), 20),
    "cubic in 3d": ((8, 3, 3, 0), 40),
    "cubic with convection": ((30, 3, 2, 1), 14),
}


def has_vertices(report):
    return "hierarchical basis" in " ".join(report["notes"])


@pytest.mark.parametrize("name", PROBLEMS)
def test_the_vertices_are_the_next_level(rbamg, name):
    (cells, degree, dimensions, wind), iterations = PROBLEMS[name]
    a = hierarchical(cells, degree, dimensions, wind)
    # The small cube has too few layers for the command to partition it.
    for form, ranks in ((a, 1), (rows_scaled(a), 1), (a, 2 if dimensions == 2 else 1)):
        report = rbamg.solve_seeded(form, ranks=ranks)
        assert has_vertices(report)
        assert report["levels"][1]["rows"] == pytest.approx((cells - 1) ** dimensions, rel=0.03)
        assert report["operator_complexity"] <= 1.4 and report["iterations"] <= iterations
        assert (report["krylov"] == "cg") == (form is a and wind == 0)


def test_they_are_found_after_renumbering(rbamg):
    a, vertices = hierarchical(110, 2, 2), 109**2
    order = np.concatenate(
        [shuffled_rows(vertices), vertices + shuffled_rows(a.shape[0] - vertices)]
    )
    report = rbamg.solve_seeded(a[order][:, order])
    assert has_vertices(report) and report["iterations"] <= 10


@pytest.mark.parametrize("fields", [False, True])
def test_a_system_keeps_its_nodes(rbamg, fields):
    a = hierarchical(30, 2, 2)
    reaction = 0.01 * sp.identity(a.shape[0])
    blocks = [[a, -reaction], [reaction, a]]
    report = rbamg.solve_seeded(sp.bmat(blocks) if fields else by_nodes(blocks)[0])
    assert has_vertices(report) and report["iterations"] <= 15
    assert report["levels"][1]["rows"] == pytest.approx(2 * 29**2, rel=0.02)


def test_a_given_vector_goes_on_to_the_vertices(rbamg, write):
    a = hierarchical(40, 2, 2)
    vector = write("v.mtx", 1.0 * (np.arange(a.shape[0]) < 39**2))
    report = rbamg.solve_seeded(a, "--nullspace", vector)
    assert has_vertices(report) and report["iterations"] <= 10


def two_fields():
    return sp.block_diag([hierarchical(30, 2, 2), hierarchical(29, 2, 2)])


@pytest.mark.parametrize(
    "make",
    [
        lambda: vertices_first(lagrange(30, 2, 2), 30, 2, 2),
        lambda: vertices_first(lagrange(16, 4, 2), 16, 4, 2),
        lambda: vertices_first(time_step(30, 0.3, (8, 5), 2), 30, 2, 2),
        two_fields,
    ],
)
def test_first_rows_that_do_not_span_all_smooth_error_are_no_vertices(rbamg, make):
    assert not has_vertices(rbamg.solve_seeded(make()))


@pytest.mark.parametrize(
    "flags",
    [
        ("--block-size", 1),
        ("--set", "rbamg: splitting=independent set"),
        ("--set", "rbamg: flow=ideal"),
        ("--set", "rbamg: compatible target=0.8"),
        ("--set", "max levels=1"),
    ],
)
def test_options_that_prevent_the_search(rbamg, flags):
    assert not has_vertices(rbamg.solve_seeded(hierarchical(16, 2, 2), *flags))
