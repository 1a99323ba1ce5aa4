"""Systems of equations, near-null vectors, scaled columns and stronger relaxations."""

import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp
from conftest import SOURCE_DIR, laplacian, random_vectors, xml_list
from elasticity import cantilever, jittered_mesh, rigid_body_modes, stiffness
from meshes import eliminated, rows_scaled, supg

on_one_and_three_ranks = pytest.mark.parametrize("ranks", [1, 3])

EXPORT_P = """<ParameterList name="MueLu"><ParameterList name="export data">
<Parameter name="P" type="string" value="{1,2}"/></ParameterList></ParameterList>"""

AGGREGATION = """<ParameterList name="MueLu">
<Parameter name="multigrid algorithm" type="string" value="sa"/>
<Parameter name="smoother: type" type="string" value="RELAXATION"/>
<ParameterList name="smoother: params">
<Parameter name="relaxation: type" type="string" value="Symmetric Gauss-Seidel"/></ParameterList>
<Parameter name="coarse: max size" type="int" value="200"/></ParameterList>"""


def solve(rbamg, a, *flags, ranks=1):
    report = rbamg.solve_seeded(a, *flags, ranks=ranks)
    assert len(report["levels"]) >= 2
    return report


def setup_failure(rbamg, *arguments, ranks=1):
    run = rbamg("solve", *arguments, ranks=ranks)
    assert run.status == 1
    return run.stderr


def factors(rows):
    return 10 ** random_vectors(rows, seed=5).ravel()


def exported_prolongators(rbamg):
    return [sp.csr_matrix(scipy.io.mmread(path)) for path in sorted(rbamg.folder.glob("P_*.m"))]


def coarse_rows(p):
    """The row of the identity for each column of P = [I; W]."""
    rows = np.flatnonzero(np.diff(p.indptr) == 1)
    rows = rows[p.data[p.indptr[rows]] == 1]
    columns, first = np.unique(p.indices[p.indptr[rows]], return_index=True)
    assert len(columns) == p.shape[1]
    return rows[first]


@on_one_and_three_ranks
@pytest.mark.parametrize(
    ("name", "block", "method", "ceiling"),
    [
        ("bar", 3, "cg", 36),
        ("beam_tet_2475", 3, "cg", 40),
        ("sherman2", 6, "gmres", 20),
        ("sherman5", 3, "gmres", 12),
        ("helmholtz_2D", 1, "gmres", 18),
        ("young1c", 1, "gmres", 9),
    ],
)
def test_public_systems(rbamg, data_dir, name, block, method, ceiling, ranks):
    report = rbamg.solve(data_dir / "matrices" / f"{name}.mtx", "--block-size", block, ranks=ranks)
    assert report["iterations"] <= ceiling
    assert report["krylov"] == method
    assert len(report["levels"]) >= 2
    assert all(level["rows"] % block == 0 for level in report["levels"])


@pytest.mark.parametrize(("shape", "ranks", "ceiling"), [((40, 40), 3, 14), ((9, 9, 9), 1, 16)])
def test_elasticity_keeps_up_with_aggregation(rbamg, write, shape, ranks, ceiling):
    a, modes = cantilever(*shape)
    data = ["--block-size", len(shape), "--nullspace", write("modes.mtx", modes)]
    ours = solve(rbamg, a, *data, ranks=ranks)
    peer = solve(rbamg, a, *data, "--xml", write("sa.xml", AGGREGATION), "--krylov", "cg")
    assert ours["krylov"] == "cg"
    assert ours["iterations"] <= min(ceiling, 1.25 * peer["iterations"] + 2)


def test_rotations_help_a_slender_beam(rbamg, write):
    a, modes = cantilever(160, 8)
    without = solve(rbamg, a, "--block-size", 2)
    given = solve(rbamg, a, "--block-size", 2, "--nullspace", write("modes.mtx", modes))
    assert given["iterations"] <= 0.75 * without["iterations"]


@on_one_and_three_ranks
@pytest.mark.parametrize(("shape", "ceiling"), [((600, 8), 19), ((50, 5, 5), 29)])
def test_nodes_of_a_beam_take_enough_coarse_nodes_to_rotate(rbamg, write, shape, ceiling, ranks):
    a, modes = cantilever(*shape)
    data = ["--block-size", len(shape), "--nullspace", write("modes.mtx", modes)]
    report = solve(rbamg, a, *data, ranks=ranks)
    assert report["iterations"] <= ceiling
    assert report["operator_complexity"] <= 2.1


def test_any_number_of_threads_gives_the_same_solution_of_a_system(rbamg, write):
    a, modes = cantilever(100, 100)
    data = ["--block-size", 2, "--nullspace", write("modes.mtx", modes)]
    solutions = []
    for threads in (1, 3):
        assert solve(rbamg, a, *data, "--set", f"rbamg: threads={threads}")["iterations"] <= 13
        solutions.append((rbamg.folder / "x.mtx").read_bytes())
    assert solutions[0] == solutions[1]


@pytest.mark.parametrize(("ranks", "least_rows"), [(1, 0), (3, 0), (3, 1000)])
def test_prolongators_reproduce_the_modes_of_a_free_body(rbamg, write, ranks, least_rows):
    points, cells = jittered_mesh((30, 30))
    modes = rigid_body_modes(points + 1000)
    flags = ["--block-size", 2, "--nullspace", write("modes.mtx", modes)]
    flags += ["--set", f"rbamg: min rows per rank={least_rows}", "--xml", write("p.xml", EXPORT_P)]
    solve(rbamg, stiffness(points, cells), *flags, ranks=ranks)
    prolongators = exported_prolongators(rbamg)
    assert len(prolongators) == 2
    for p in prolongators:
        coarse = coarse_rows(p)
        assert np.all(coarse[0::2] % 2 == 0) and np.all(coarse[1::2] == coarse[0::2] + 1)
        error = np.abs(p @ modes[coarse] - modes)
        # Below the finest level, the rotation is no longer an exact null vector.
        if p is prolongators[0]:
            assert error[np.diff(p.indptr) > 2, 2].max() < 1e-8
        assert error[:, :2].max() < 1e-8
        assert np.median(error[np.diff(p.indptr) > 2, 2]) < 1e-6
        modes = modes[coarse]


def test_units_of_a_system_do_not_matter(rbamg):
    a, _ = cantilever(30, 30)
    plain = solve(rbamg, a, "--block-size", 2)
    assert solve(rbamg, rows_scaled(a), "--block-size", 2)["iterations"] <= plain["iterations"] + 3


@on_one_and_three_ranks
def test_blocks_need_no_diagonal(rbamg, ranks):
    exchanged = sp.csr_matrix(sp.kron(laplacian(30), [[0.0, 1.0], [1.0, 0.0]]))
    assert solve(rbamg, exchanged, "--block-size", 2, ranks=ranks)["iterations"] <= 9
    as_scalar = setup_failure(rbamg, "A.mtx", "--block-size", 1, ranks=ranks)
    assert "zero or missing diagonal" in as_scalar


def test_a_node_that_cannot_be_relaxed_is_refused(rbamg, write):
    a = sp.lil_matrix(laplacian(30))
    a[700:702, 700:702] = 0
    path = write("A.mtx", sp.csr_matrix(a))
    assert "block of its node" in setup_failure(rbamg, path, "--block-size", 2, ranks=3)
    allowed = setup_failure(rbamg, path, "--set", "rbamg: allow zero diagonal=true")
    assert "this relaxation cannot" in allowed


@pytest.mark.parametrize(
    "options",
    [
        {"rbamg: relaxation": "jacobi", "rbamg: sweeps": 2},
        {"rbamg: relaxation": "l1-jacobi"},
        {"rbamg: scheme": "non-markovian"},
        {"rbamg: compatible target": 0.7},
    ],
    ids=str,
)
def test_nodes_stay_whole_under_other_options(rbamg, write, options):
    a, _ = cantilever(24, 24)
    report = solve(rbamg, a, "--block-size", 2, "--xml", write("list.xml", xml_list(options)))
    assert report["iterations"] <= 45
    assert all(level["rows"] % 2 == 0 for level in report["levels"])


@on_one_and_three_ranks
@pytest.mark.parametrize(("wind", "both_sides"), [(0, True), (0, False), (1, False)])
def test_scaled_columns_cost_few_iterations(rbamg, wind, both_sides, ranks):
    a = eliminated(*supg(50, 1e-2, wind))
    scale = sp.diags(factors(a.shape[0]))
    report = solve(rbamg, scale @ a @ scale if both_sides else a @ scale, ranks=ranks)
    assert report["iterations"] <= 1.25 * solve(rbamg, a)["iterations"] + 2
    assert report["krylov"] == ("cg" if both_sides else "gmres")


@on_one_and_three_ranks
def test_a_given_vector_is_followed_through_its_signs(rbamg, write, ranks):
    a = eliminated(*supg(50, 1.0))
    v = factors(a.shape[0]) * np.sign(random_vectors(a.shape[0], seed=6).ravel())
    scaled = sp.diags(1 / v) @ a @ sp.diags(1 / v)
    report = solve(rbamg, scaled, "--nullspace", write("v.mtx", v), ranks=ranks)
    plain = solve(rbamg, a, ranks=ranks)
    assert report["levels"][1]["rows"] == plain["levels"][1]["rows"]
    assert report["iterations"] <= plain["iterations"] + 1


def test_constant_or_vanishing_vectors_do_no_harm(rbamg, write):
    a = laplacian(40)
    plain = solve(rbamg, a)
    ones = np.ones(a.shape[0])
    assert solve(rbamg, a, "--nullspace", write("v.mtx", ones))["levels"] == plain["levels"]
    ramp = np.arange(a.shape[0]) % 40.0
    for vectors in (0 * ones, ramp, np.column_stack([ones, ramp, ramp])):
        report = solve(rbamg, a, "--nullspace", write("v.mtx", vectors))
        assert report["iterations"] <= plain["iterations"] + 4


@pytest.mark.parametrize("wind", [0, 1])
def test_the_relaxed_vector_ignores_the_scale_of_rows(rbamg, write, wind):
    a = eliminated(*supg(40, 1e-2, wind))
    a = a @ sp.diags(factors(a.shape[0]))
    flags = ["--set", "rbamg: restriction=invariant", "--xml", write("p.xml", EXPORT_P)]
    solve(rbamg, a, *flags)
    before = exported_prolongators(rbamg)
    solve(rbamg, rows_scaled(a), *flags)
    assert len(before) == 2
    for p, q in zip(before, exported_prolongators(rbamg), strict=True):
        assert abs(p - q).max() <= 1e-8 * abs(p).max()


@pytest.mark.parametrize(
    ("name", "relaxation", "ceiling"),
    [("sherman2", "ilu", 8), ("e05r0100", "ilu", 9), ("helmholtz_2D", "ilut", 7)],
)
def test_stronger_relaxations(rbamg, data_dir, name, relaxation, ceiling):
    xml = SOURCE_DIR / f"example/xml/strong-{relaxation}.xml"
    report = rbamg.solve(data_dir / "matrices" / f"{name}.mtx", "--xml", xml)
    assert report["iterations"] <= ceiling
    assert len(report["levels"]) >= 2
