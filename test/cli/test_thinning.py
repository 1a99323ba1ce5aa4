"""Dense coarse operators lose their small entries, and the iterations stay."""

import numpy as np
import pytest
from conftest import random_vectors
from meshes import eliminated, multilinear, rows_scaled, supg

WHOLE = ("--set", "rbamg: thinning threshold=0")


def tetrahedra(**physics):
    return eliminated(*supg(28, dimensions=3, **physics))


MATRICES = {
    "diffusion": lambda: tetrahedra(diffusion=1),
    "negative jumps": lambda: -tetrahedra(diffusion=1, contrast=3),
    "scaled jumps": lambda: rows_scaled(tetrahedra(diffusion=1, contrast=3)),
    "convection with jumps": lambda: tetrahedra(diffusion=0.1, wind=1, contrast=3),
}


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize("name", MATRICES)
def test_tetrahedra_get_thinner_levels_at_no_cost_in_iterations(rbamg, name, ranks):
    a = MATRICES[name]()
    thin, whole = (rbamg.solve_seeded(a, *flags, ranks=ranks) for flags in ((), WHOLE))
    assert thin["krylov"] == whole["krylov"]
    assert thin["iterations"] <= whole["iterations"] + 1
    assert thin["levels"][1]["nonzeros"] <= 0.7 * whole["levels"][1]["nonzeros"]


def test_a_singular_matrix_keeps_its_null_vector(rbamg):
    a, _ = supg(24, diffusion=1, dimensions=3)
    b = a @ random_vectors(a.shape[0])
    thin, whole = (rbamg.solve_system(a, b, *flags) for flags in ((), WHOLE))
    assert thin["operator_complexity"] < whole["operator_complexity"]
    assert thin["iterations"] <= whole["iterations"] + 1


def test_rotated_anisotropy_is_left_whole(rbamg):
    along = np.array([np.cos(0.4), np.sin(0.4)])
    a = multilinear(200, np.outer(along, along) + 1e-3 * np.eye(2))
    default, whole = (rbamg.solve_seeded(a, *flags) for flags in ((), WHOLE))
    assert default["levels"][:4] == whole["levels"][:4]


@pytest.mark.parametrize(
    "setting",
    [
        "rbamg: splitting=independent set",
        "rbamg: scheme=markovian",
        "rbamg: flow=ideal",
        "reuse: type=RP",
    ],
)
def test_other_methods_keep_the_exact_product(rbamg, setting):
    options = ["--problem", "recirc3d", "--size", 32, "--set", setting]
    default, whole = (rbamg.solve(*options, *flags) for flags in ((), WHOLE))
    assert default["levels"] == whole["levels"]
