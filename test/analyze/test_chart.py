"""The SVG chart."""

from xml.etree import ElementTree

import numpy as np
import pytest
from conftest import Command, Report
from reference import SCHEMES, Problem, analyze, poisson_1d

pytest_plugins = ["conftest"]


def draw(rbamg: Command, problem: Problem, *flags: object) -> tuple[Report, list[np.ndarray]]:
    """The report, and each curve's points, which must lie inside the picture."""
    report = analyze(rbamg, *problem.files(rbamg), "--svg", "chart.svg", *flags)
    picture = ElementTree.parse(rbamg.folder / "chart.svg").getroot()
    curves = [
        np.array(line.attrib["points"].replace(",", " ").split(), float).reshape(-1, 2)
        for line in picture.findall(".//{*}polyline")
    ]
    size = [float(picture.attrib["width"]), float(picture.attrib["height"])]
    assert all(np.all((points > 0) & (points < size)) for points in curves)
    return report, curves


def test_the_curves_show_the_report(rbamg: Command) -> None:
    report, curves = draw(rbamg, poisson_1d(15))
    flow = {key: [sample[key] for sample in report["flow"]] for key in report["flow"][0]}
    errors = [np.maximum(report["convergence"][name], 1e-16) for name in ["relaxation", *SCHEMES]]
    heights = [*map(np.log10, errors), flow["energy"]]
    heights += [np.log10(flow[key]) for key in ("distance", "mean_distance", "defect")]
    for points, height in zip(curves, heights, strict=True):
        assert np.corrcoef(points[:, 1], height)[0, 1] == pytest.approx(-1, abs=1e-3)
    assert np.corrcoef(curves[-1][:, 0], flow["step"])[0, 1] == pytest.approx(1)


def test_missing_and_diverging_figures_are_drawn(rbamg: Command) -> None:
    problem = poisson_1d(7)
    problem.r = 0 * problem.r
    _, curves = draw(rbamg, problem, "--damping", 1000)
    assert [len(points) > 0 for points in curves[:5]] == [True, False, False, False, False]
    assert (rbamg.folder / "chart.svg").read_text().count("does not exist") == 4


def test_without_the_flow_only_convergence_is_drawn(rbamg: Command) -> None:
    assert len(draw(rbamg, poisson_1d(7), "--flow-steps", 0)[1]) == 5
