"""The elements of DG are found, and upwind ones are scaled."""

import numpy as np
import pytest
import scipy.sparse as sp
from coupled import BACKWARD, L, linear_euler
from discontinuous import advection_on_triangles, galerkin
from meshes import eliminated, rows_scaled, shuffled, supg, time_step

SCALED = "inverse diagonal blocks"
OFF = ("--set", "rbamg: block scaling=off")


def notes(report):
    return " ".join(report["notes"])


def advection(degree, cells=25):
    return galerkin(cells, degree, 1e-6, 1, "nodal")


# Three ranks cut elements in two, unless the block size is given.
@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("given", [False, True])
@pytest.mark.parametrize("degree", [1, 2, 3])
def test_upwind_elements_are_scaled(rbamg, degree, given, ranks):
    size = (degree + 1) ** 2
    report = rbamg.solve_seeded(advection(degree), *["--block-size", size] * given, ranks=ranks)
    assert f"elements of {size} " in notes(report)
    assert SCALED in notes(report)
    assert report["iterations"] <= 9


def test_scale_and_order_of_the_elements_hardly_matter(rbamg):
    a = advection(2, cells=70)
    plain = rbamg.solve_seeded(a)["iterations"]
    for changed in (rows_scaled(a), shuffled(a, block=9), -a):
        assert rbamg.solve_seeded(changed)["iterations"] <= plain + 3
    assert rbamg.solve_seeded(a, *OFF)["iterations"] >= 2 * plain


def test_a_singular_block_stays_as_it_is(rbamg):
    a = sp.lil_matrix(advection(1))
    a[401, 400:404] = a[400, 400:404]
    a[401, 404] = a[400, 400]
    assert SCALED in notes(rbamg.solve_seeded(sp.csr_matrix(a)))


@pytest.mark.parametrize("ranks", [1, 2])
def test_diffusive_elements_that_are_given_as_nodes_stay_scalar(rbamg, ranks):
    a = galerkin(30, 2, 1, 0, "nodal")
    given, plain = (
        rbamg.solve_seeded(a, *flags, ranks=ranks) for flags in (("--block-size", 9), ())
    )
    assert "scalar problem" in notes(given)
    assert "elements" not in notes(plain)
    assert given["krylov"] == "cg"
    assert given["iterations"] <= plain["iterations"] + 1


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize(
    ("basis", "degree", "ceiling"),
    [("nodal", 1, 8), ("nodal", 3, 11), ("modal", 1, 12), ("modal", 2, 12), ("modal", 3, 13)],
)
def test_advection_on_triangles(rbamg, basis, degree, ceiling, ranks):
    report = rbamg.solve_seeded(advection_on_triangles(25, degree, basis), ranks=ranks)
    assert f"elements of {(degree + 1) * (degree + 2) // 2} " in notes(report)
    assert SCALED in notes(report)
    assert report["iterations"] <= ceiling


def test_modes_are_found_under_any_scale_and_order(rbamg):
    a = advection_on_triangles(60, 2, "modal")
    plain = rbamg.solve_seeded(a)["iterations"]
    for changed, flags in (
        (rows_scaled(a), ()),
        (shuffled(a, block=6), ()),
        (a, ("--block-size", 6)),
    ):
        report = rbamg.solve_seeded(changed, *flags)
        assert "elements of 6 modes" in notes(report)
        assert report["iterations"] <= plain + 6


@pytest.mark.parametrize("ranks", [1, 3])
def test_large_diffusive_modal_elements_become_nodes(rbamg, ranks):
    a = galerkin(25, 2, 1, 0, "tensor")
    found, given = (
        rbamg.solve_seeded(a, *flags, ranks=ranks) for flags in ((), ("--block-size", 9))
    )
    assert "elements of 9 modes of one field, and are solved as a system" in notes(found)
    assert found["krylov"] == "cg"
    assert found["iterations"] == given["iterations"]


def in_other_variables(a, size):
    mixing = np.eye(size) + 0.4 * np.random.default_rng(1).normal(size=(size, size))
    nodes = sp.identity(a.shape[0] // size)
    return sp.kron(nodes, mixing) @ a @ sp.kron(nodes, np.linalg.inv(mixing))


def implicit_stages():
    transport = 0.01 * L + BACKWARD[0] + 0.5 * BACKWARD[1]
    return sp.identity(2 * L.shape[0]) + sp.kron(30 * transport, [[5, -1], [9, 3]]) / 12


def exchanging_species():
    mass = time_step(30, wind=(0, 0))
    transport = time_step(30, 0.5, wind=(1, 0.5)) - mass
    return sp.kron(transport, np.eye(3)) + sp.kron(mass, 10 * (3 * np.eye(3) - 1))


OTHERS = {
    "low Mach number": (lambda: linear_euler(0.05, 1e4)[0], ()),
    "supersonic flow in full blocks": (lambda: in_other_variables(*linear_euler(2, 1e4)), ()),
    "implicit stages": (implicit_stages, ()),
    "exchanging species": (exchanging_species, ("--block-size", 3)),
    "cubic elements": (lambda: time_step(15, 1, wind=(3, 1), degree=3), ()),
    "triangles": (lambda: eliminated(*supg(50, 1e-4, wind=1)), ()),
}


@pytest.mark.parametrize("name", OTHERS)
def test_other_matrices_have_no_elements(rbamg, name):
    matrix, flags = OTHERS[name]
    assert "elements" not in notes(rbamg.solve_seeded(sp.csr_matrix(matrix()), *flags))
