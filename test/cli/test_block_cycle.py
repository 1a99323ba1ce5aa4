"""The fused cycle of a system against MueLu's Iterate."""

import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp
from conftest import laplacian, random_vectors
from meshes import shuffled

SIDE = 18


def coupled_species(size, wind, exchange, side=SIDE):
    """Diffusion that mixes the equations by `exchange`, and a reaction that couples all of them."""
    mixing = np.eye(size) + exchange * np.ones((size, size))
    factor = random_vectors(size, size, seed=size)
    reaction = sp.kron(sp.eye(side**2), 0.05 * factor @ factor.T)
    a = sp.csr_matrix(sp.kron(laplacian(side, wind), mixing) + reaction)
    a.eliminate_zeros()
    return a


def difference_of_cycles(rbamg, write, a, size, *flags, ranks=1):
    """Between the iterates after two cycles, relative to their size."""
    options = [write("A.mtx", a), "--block-size", size, "--krylov", "none", "--max-iterations", 2]
    options += ["--output", "x.mtx", "--json", *flags]
    iterates = []
    for choice in ("true", "false"):
        run = rbamg("solve", *options, "--set", f"rbamg: fused cycle={choice}", ranks=ranks)
        assert len(run.json["levels"]) >= 2
        iterates.append(scipy.io.mmread(rbamg.folder / "x.mtx"))
    return np.abs(iterates[0] - iterates[1]).max() / np.abs(iterates[1]).max()


@pytest.mark.parametrize(
    ("size", "wind", "exchange", "ranks"),
    [
        (2, 0, 0.2, 1),
        (3, 2, 0.2, 3),
        (4, 0, 0, 3),
        (5, 2, 0.1, 1),
        (6, 2, 0.1, 1),
        (7, 0, 0.1, 3),
        (9, 2, 0, 1),
        (10, 0, 0.1, 1),
    ],
)
def test_any_node_size_gives_the_cycle_of_iterate(rbamg, write, size, wind, exchange, ranks):
    a = coupled_species(size, wind, exchange)
    assert 0 < difference_of_cycles(rbamg, write, a, size, ranks=ranks) < 1e-5


@pytest.mark.parametrize(("size", "wind"), [(3, 0), (5, 2)])
def test_threads_sweep_whole_nodes_in_the_order_of_iterate(rbamg, write, size, wind):
    a = coupled_species(size, wind, 0.2, side=79)
    assert 0 < difference_of_cycles(rbamg, write, a, size, "--set", "rbamg: threads=3") < 1e-5


def test_scattered_nodes_keep_their_guards(rbamg, write):
    a = shuffled(coupled_species(3, 0, 0.2), block=3, seed=0)
    flags = ["--set", "rbamg: min rows per rank=0"]
    assert 0 < difference_of_cycles(rbamg, write, a, 3, *flags, ranks=3) < 1e-5


def test_rows_of_any_size_and_a_singular_block_are_packed(rbamg, write):
    a = sp.lil_matrix(coupled_species(2, 1, 0.2))
    a[100:102, 100:102] = 6
    a = sp.diags(10 ** (60 * random_vectors(a.shape[0]).ravel())) @ a
    assert 0 < difference_of_cycles(rbamg, write, a, 2) < 1e-5


def test_blocks_of_a_moderate_condition_are_packed(rbamg, write):
    a = sp.kron(laplacian(SIDE), np.array([[1.1, 1.1], [1.1, 1.1 + 1e-4]]))
    assert 0 < difference_of_cycles(rbamg, write, sp.csr_matrix(a), 2) < 0.03


def test_nearly_singular_blocks_stay_in_double_precision(rbamg, write):
    a = sp.kron(laplacian(SIDE), np.array([[1.1, 1.1], [1.1, 1.1 + 1e-7]]))
    assert difference_of_cycles(rbamg, write, sp.csr_matrix(a), 2) == 0
