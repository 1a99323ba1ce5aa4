"""The default on public matrices, against the fewest iterations of hypre's and MueLu's methods."""

import pytest
from conftest import SOURCE_DIR

BEST_PEER = {
    "add32": 5,
    "ani4": 10,
    "bar": 27,
    "bcsstk18": 168,
    "beam_tet_2475": 143,
    "fasp_FE": 7,
    "mat_stream_2364": 16,
    "orsirr_1": 6,
    "recirc_flow": 11,
    "sherman1": 8,
    "sherman5": 9,
    "tucker21935": 16,
    "wang4": 23,
    "watt_1": 2,
}


@pytest.mark.parametrize("name", BEST_PEER)
def test_default_keeps_up_with_the_best_peer(rbamg, data_dir, name):
    report = rbamg.solve(data_dir / "matrices" / f"{name}.mtx")
    assert report["iterations"] <= 1.25 * BEST_PEER[name] + 2
    assert len(report["levels"]) >= 2
    assert report["levels"][-1]["rows"] <= 200


@pytest.mark.parametrize("name", ["orsirr_1", "sherman1", "wang4", "mat_stream_2364", "ani4"])
@pytest.mark.parametrize(("xml", "ranks"), [("rbamg.xml", 1), ("factories.xml", 3)])
def test_example_lists_solve_them_too(rbamg, data_dir, name, xml, ranks):
    matrix = data_dir / "matrices" / f"{name}.mtx"
    report = rbamg.solve(matrix, "--xml", SOURCE_DIR / "example/xml" / xml, ranks=ranks)
    assert report["iterations"] <= 2 * BEST_PEER[name] + 2
    assert len(report["levels"]) >= 2
