"""The README's chart: RBAMG beside the best peer of each problem, as SVG."""

import statistics
from html import escape

from methods import title
from results import Sample, best_peer, grouped, labelled, speedups
from tables import on_ranks, seconds

WIDTH, LEFT, BARS, TOP, ROW, BAR = 760, 120, 430, 92, 38, 14
OURS = ("#0b5cad", "#7db8ee")  # setup, solve
PEER = ("#6b7280", "#c9ced6")


def text(x: float, y: float, content: str, style: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" {style}>{escape(content)}</text>'


def box(x: float, y: float, width: float, colour: str) -> str:
    return f'<rect x="{x:.1f}" y="{y:.1f}" width="{width:.1f}" height="{BAR}" fill="{colour}"/>'


def bar(sample: Sample | None, y: float, scale: float, ours: bool) -> list[str]:
    if sample is None or not sample.ok:
        return [text(LEFT, y + 11, "RBAMG has no result" if ours else "no peer converged")]
    length = sample["seconds"] * scale
    colours = OURS if ours else PEER
    label = f"{seconds(sample['seconds'])} s" + ("" if ours else f", {title(sample.case.label)}")
    return [
        box(LEFT, y, length, colours[1]),
        box(LEFT, y, min(length, sample["setup_seconds"] * scale), colours[0]),
        text(LEFT + length + 6, y + 11, label, 'font-size="11"'),
    ]


def legend() -> list[str]:
    names = ("RBAMG setup", "RBAMG solve", "best peer's setup", "best peer's solve")
    parts = []
    for k, (name, colour) in enumerate(zip(names, OURS + PEER, strict=True)):
        x = LEFT + 135 * k
        parts += [box(x, 62, BAR, colour), text(x + BAR + 5, 73, name, 'font-size="11"')]
    return parts


def chart(samples: list[Sample]) -> str | None:
    """The samples are of one size and rank count. None if there is nothing to compare."""
    ratios = speedups(samples, "rbamg")
    if not ratios:
        return None
    pairs = {
        problem: (labelled(group, "rbamg"), best_peer(group))
        for problem, group in grouped(samples, lambda case: case.problem).items()
    }
    scale = BARS / max(s["seconds"] for pair in pairs.values() for s in pair if s and s.ok)
    case = samples[0].case
    heading = f"Time to solution: {case.unknowns:,} unknowns on {on_ranks(case.ranks)}"
    mean = statistics.geometric_mean(ratios.values())
    summary = f"Speed-up over the best peer: {mean:.2f}×, geometric mean of {len(ratios)} problems"
    right = 'text-anchor="end" font-weight="bold"'
    parts = [text(16, 26, heading, 'font-size="16" font-weight="bold"'), text(16, 46, summary)]
    parts += [*legend(), text(WIDTH - 16, 73, "speed-up", right)]
    for k, (problem, (ours, best)) in enumerate(pairs.items()):
        y = TOP + k * ROW
        parts.append(text(LEFT - 10, y + BAR + 4, problem, 'text-anchor="end"'))
        parts += bar(ours, y, scale, True) + bar(best, y + BAR + 1, scale, False)
        if problem in ratios:
            parts.append(text(WIDTH - 16, y + BAR + 4, f"{ratios[problem]:.2f}×", right))
    height = TOP + len(pairs) * ROW + 6
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" '
            f'viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="12" '
            'fill="#1f2328" role="img">',
            f"<title>{escape(heading)}. {escape(summary)}</title>",
            '<rect width="100%" height="100%" fill="white"/>',
            *parts,
            "</svg>\n",
        ]
    )
