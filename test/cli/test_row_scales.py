"""Convection with rows whose scale jumps, as where regions or constraints have their own units."""

import numpy as np
import pytest
from coupled import linear_euler
from grids import upwind
from meshes import eliminated, some_rows_scaled, supg

MATRICES = {
    "upwind": lambda: upwind(250, lambda x, y: (y - 0.5, 0.5 - x), diffusion=1e-5),
    "triangles": lambda: eliminated(*supg(180, 2e-5, wind=1)),
    "system": lambda: linear_euler(0.3, 100)[0],
}
SCALED_ROWS = {
    "half": lambda place: place > 0.5,
    "few": lambda place: np.random.default_rng(0).random(len(place)) < 0.002,
}


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("name", MATRICES)
def test_a_jump_in_the_scale_costs_hardly_any_iterations(rbamg, name, ranks):
    a = MATRICES[name]()
    plain = rbamg.solve_seeded(a, ranks=ranks)["iterations"]
    for where in SCALED_ROWS.values():
        assert (
            rbamg.solve_seeded(some_rows_scaled(a, where), ranks=ranks)["iterations"] <= plain + 1
        )


def test_the_kokkos_path_finds_the_jump_too(rbamg):
    a = MATRICES["upwind"]()
    plain, scaled = (
        rbamg.solve_seeded(matrix, "--set", "rbamg: execution=kokkos")["iterations"]
        for matrix in (a, some_rows_scaled(a, SCALED_ROWS["few"]))
    )
    assert scaled <= plain + 1
