"""The results as Markdown."""

import math
import statistics
from collections.abc import Callable, Iterable, Iterator, Sequence

from methods import PEERS, is_peer, title
from results import Results, Sample, best_peer, grouped, labelled, speedups

Blocks = Iterator[str]


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [f"| {' | '.join(row)} |" for row in (header, *rows)]
    lines.insert(1, "|---" * len(header) + "|")
    return "\n".join(lines)


def number(value: float, digits: int = 0) -> str:
    return f"{value:,.{digits}f}" if math.isfinite(value) else "–"


def seconds(value: float) -> str:
    return number(value, 2 if value >= 0.2 else 3)


def on_ranks(ranks: int) -> str:
    return "1 rank" if ranks == 1 else f"{ranks} ranks"


def iterations(sample: Sample) -> str:
    """The count, or what became of a run that failed."""
    failure = sample.failure
    if failure is None:
        return number(sample["iterations"])
    if failure.status == "cut off":
        return f"> {seconds(failure.figures['limit'])} s"
    return "fails" if failure.status == "not converged" else "error"


def name(sample: Sample) -> list[str]:
    return [sample.case.problem, title(sample.case.label)]


def details(samples: Iterable[Sample], timed: bool = True) -> str:
    header = ["Problem", "Method", "Krylov", "Iterations", "Residual", "Levels"]
    header += ["Operator complexity", "Grid complexity"]
    header += ["Setup s", "Solve s", "Peak MB", "Runs"] if timed else []
    rows = [
        [
            *name(sample),
            sample.runs[0].texts.get("krylov", "–"),
            iterations(sample),
            f"{sample['relative_residual']:.0e}".replace("nan", "–"),
            number(sample["levels"]),
            number(sample["operator_complexity"], 2),
            number(sample["grid_complexity"], 2),
            seconds(sample["setup_seconds"]),
            seconds(sample["solve_seconds"]),
            number(sample["memory_bytes"] / 1e6),
            str(len(sample.runs)),
        ][: len(header)]
        for sample in samples
        if "levels" in sample.runs[0].figures or not is_peer(sample.case.label)
    ]
    return table(header, rows)


def race_cell(sample: Sample | None) -> str:
    if sample is None:
        return "–"
    if not sample.ok:
        return iterations(sample)
    single = "†" if len(sample.runs) == 1 else ""
    return f"{iterations(sample)} / {seconds(sample['seconds'])}{single}"


def verdict(samples: list[Sample], label: str) -> Blocks:
    problems = grouped(samples, lambda case: case.problem)
    ratios = speedups(samples, label)
    if not ratios:
        return
    rows = []
    for problem, group in problems.items():
        ours, best = labelled(group, label), best_peer(group)
        memory = [
            number(sample["memory_bytes"] / 1e6) if sample and sample.ok else "–"
            for sample in (ours, best, labelled(group, "boomeramg"))
        ]
        peer = title(best.case.label) if best else "none converged"
        rows.append([problem, peer, number(ratios.get(problem, math.nan), 2), *memory])
    header = ["Problem", "Best peer", f"Its time over {title(label)}'s", f"{title(label)} MB"]
    yield table([*header, "Best peer MB", "BoomerAMG MB"], rows)
    worst = min(ratios, key=ratios.__getitem__)
    missing = [problem for problem in problems if problem not in ratios]
    yield (
        f"{title(label)}: geometric mean **{statistics.geometric_mean(ratios.values()):.2f}** "
        f"over {len(ratios)} problems; lowest {ratios[worst]:.2f} ({worst})."
        + (f" Left out, for want of two converged times: {', '.join(missing)}." if missing else "")
    )


def peers(samples: list[Sample]) -> Blocks:
    yield (
        "Iterations / median seconds of setup + solve. † is a single run, `> t` was cut off at t, "
        "and `fails` missed a true residual of 1e-8 in 100 iterations. Memory is the peak "
        "resident size that setup and solve add to the assembled system, summed over the ranks."
    )
    for (unknowns, ranks), group in grouped(samples, lambda c: (c.unknowns, c.ranks)).items():
        present = grouped(group, lambda case: case.label)
        ours = [label for label in present if not is_peer(label)]
        labels = ours + [peer.label for peer in PEERS if peer.label in present]
        problems = grouped(group, lambda case: case.problem)
        yield f"### {unknowns:,} unknowns on {on_ranks(ranks)}"
        yield table(
            ["Problem", *map(title, labels)],
            (
                [problem, *(race_cell(labelled(row, label)) for label in labels)]
                for problem, row in problems.items()
            ),
        )
        for label in ours:
            yield from verdict(group, label)
        yield details(sample for row in problems.values() for sample in row)


def cycle(samples: list[Sample]) -> Blocks:
    yield "Medians of 11 cycles and 11 STREAM triads (24 bytes an item), in turn in one process."
    yield table(
        ["Problem", "Method", "Ranks", "Cycle MB", "Cycle ms", "GB/s", "Triad GB/s", "Share %"],
        (
            [
                *name(sample),
                str(sample.case.ranks),
                number(sample["cycle_bytes"] / 1e6),
                number(sample["cycle_seconds"] * 1e3, 1),
                number(sample["cycle_bandwidth"] / 1e9, 1),
                number(sample["triad_bandwidth"] / 1e9, 1),
                number(sample["fraction"] * 100),
            ]
            for sample in samples
        ),
    )


def scaling(samples: list[Sample]) -> Blocks:
    def per_unknown(sample: Sample, figure: str) -> float:
        return sample[figure] / sample["rows"] if sample.ok else math.nan

    rows = []
    groups = grouped(samples, lambda case: (case.problem, case.label, case.ranks, case.detail))
    for group in groups.values():
        group.sort(key=lambda sample: sample.case.unknowns)
        for sample in group:
            row = [
                *name(sample),
                str(sample.case.ranks),
                sample.case.detail,
                number(sample["rows"]),
                iterations(sample),
            ]
            for figure, unit, digits in (("seconds", 1e9, 0), ("memory_bytes", 1, 0)):
                value = per_unknown(sample, figure)
                growth = value / (per_unknown(group[0], figure) or math.nan)
                row += [number(value * unit, digits), number(growth, 2)]
            rows.append(row)
    yield "Setup + solve and peak memory for each unknown, and their growth from the smallest size."
    header = ["Problem", "Method", "Ranks", "Memory", "Unknowns", "Iterations"]
    yield table([*header, "ns", "Growth", "Bytes", "Growth"], rows)


def reuse(samples: list[Sample]) -> Blocks:
    yield (
        "The coefficient changes smoothly by up to 20%. "
        "The second setup includes `rbamg_solver_update_values`."
    )
    header = ["Problem", "Method", "Ranks", "`reuse: type`", "First setup s", "Second s", "Ratio"]
    yield table(
        [*header, "First iterations", "Second", "Second solve s"],
        (
            [
                *name(sample),
                str(sample.case.ranks),
                sample.case.detail,
                seconds(sample["first_setup_seconds"]),
                seconds(sample["setup_seconds"]),
                number(sample["first_setup_seconds"] / sample["setup_seconds"], 1),
                number(sample["first_iterations"]),
                iterations(sample),
                seconds(sample["solve_seconds"]),
            ]
            for sample in samples
        ),
    )


def reading(samples: list[Sample]) -> Blocks:
    yield "From a Matrix Market file in the page cache to CSR; medians of three."
    yield table(
        ["Problem", "File MB", "Seconds", "MB/s"],
        (
            [
                sample.case.problem,
                number(sample["file_bytes"] / 1e6, 1),
                seconds(sample["seconds"]),
                number(sample["file_bytes"] / 1e6 / sample["seconds"]),
            ]
            for sample in samples
        ),
    )


def traffic_by_level(group: list[Sample]) -> str:
    def cell(sample: Sample, level: int) -> str:
        if not level < sample["levels"]:
            return "–"
        part = f"level{level}"
        counts = [number(sample[f"{part}.{figure}"]) for figure in ("ranks", "messages")]
        return " / ".join([*counts, number(sample[f"{part}.bytes"] / 1e3, 1)])

    depth = int(max(sample["levels"] for sample in group))
    return table(
        ["Level", *(on_ranks(sample.case.ranks) for sample in group)],
        ([str(level), *(cell(sample, level) for sample in group)] for level in range(depth)),
    )


def messages(samples: list[Sample]) -> Blocks:
    yield (
        "Sends and collective calls are counted through MPI's profiling interface. The cycle is "
        "one `rbamg_solver_apply`, whose collectives include its argument checks. A message "
        "belongs to the level of the vector that it carries; those of the coarsest solve are in "
        "the totals only."
    )
    columns = {
        "Levels": ("levels", 1),
        "Cycle: messages": ("cycle.messages", 1),
        "kB": ("cycle.bytes", 1e3),
        "Most messages of a rank": ("cycle.most_messages", 1),
        "Most kB": ("cycle.most_bytes", 1e3),
        "Collectives": ("cycle.collectives", 1),
        "Setup: most messages": ("setup.most_messages", 1),
        "Setup: collectives": ("setup.collectives", 1),
        "Solve: collectives": ("solve.collectives", 1),
    }
    for key, group in grouped(samples, lambda c: (c.problem, c.unknowns, c.label)).items():
        group.sort(key=lambda sample: sample.case.ranks)
        yield f"### {key[0]}, {key[1]:,} unknowns, {title(key[2])}"
        yield table(
            ["Ranks", "Iterations", *columns],
            (
                [str(sample.case.ranks), iterations(sample)]
                + [number(sample[figure] / unit) for figure, unit in columns.values()]
                for sample in group
            ),
        )
        parallel = [sample for sample in group if sample.case.ranks > 1 and sample["levels"] > 0]
        if parallel:
            yield "Ranks that own rows / messages / kB, in one cycle and summed over the ranks:"
            yield traffic_by_level(parallel)


def matrices(samples: list[Sample]) -> Blocks:
    yield "No block size is given; at most 200 iterations. One level means no multigrid."
    yield details(samples, timed=False)


def elasticity(samples: list[Sample]) -> Blocks:
    yield "A clamped block of trilinear elements; all get the block size and six rigid-body modes."
    for (unknowns, ranks), group in grouped(samples, lambda c: (c.unknowns, c.ranks)).items():
        yield f"### About {unknowns:,} unknowns on {on_ranks(ranks)}"
        yield details(group)


def last_beside_others(samples: list[Sample]) -> str:
    *others, last = grouped(samples, lambda case: case.label)
    rows = []
    for (problem, _), group in grouped(samples, lambda c: (c.problem, c.unknowns)).items():
        row = [labelled(group, label) for label in (*others, last)]
        times = [sample["seconds"] if sample and sample.ok else math.nan for sample in row]
        ratios = [number(time / times[-1], 2) for time in times[:-1]]
        rows.append([problem, *map(race_cell, row), *ratios])
    ratio_titles = [f"{title(label)} over {title(last)}" for label in others]
    return table(["Problem", *map(title, (*others, last)), *ratio_titles], rows)


def cxx(samples: list[Sample]) -> Blocks:
    yield "Iterations / seconds of setup + solve / peak MB on one rank. RBAMG is the C API."
    labels = list(grouped(samples, lambda case: case.label))

    def cell(sample: Sample | None) -> str:
        memory = sample["memory_bytes"] / 1e6 if sample else math.nan
        return f"{race_cell(sample)} / {number(memory)}"

    problems = grouped(samples, lambda case: (case.problem, case.unknowns))
    rows = [
        [problem, *(cell(labelled(group, label)) for label in labels)]
        for (problem, _), group in problems.items()
    ]
    yield table(["Problem", *map(title, labels)], rows)


def kokkos(samples: list[Sample]) -> Blocks:
    yield "Iterations / seconds of setup + solve on one rank, and ratios of those times."
    yield last_beside_others(samples)


def threads(samples: list[Sample]) -> Blocks:
    yield "Iterations / seconds of setup + solve on one rank. The default has threads off."
    yield last_beside_others(samples)


REPORTS: dict[str, Callable[[list[Sample]], Blocks]] = {
    "Beside the peers": peers,
    "Bandwidth of a cycle": cycle,
    "Growth with size": scaling,
    "Setting up again": reuse,
    "Reading files": reading,
    "Messages": messages,
    "Real matrices": matrices,
    "Elasticity": elasticity,
    "The C++ entry point": cxx,
    "The Kokkos path": kokkos,
    "Threads": threads,
}


def remarks(samples: list[Sample]) -> Blocks:
    lines = {
        f"- {', '.join(name(sample))}, {on_ranks(sample.case.ranks)}: {text.strip()}": None
        for sample in samples
        for run in sample.runs
        if (text := run.texts.get("error") or run.texts.get("notes"))
    }
    if lines:
        yield "Errors and notes:"
        yield "\n".join(lines)


def report(results: Results) -> str:
    sessions = dict.fromkeys(f"- {run.session}" for run in results.runs)
    blocks = ["# Benchmark", "\n".join(sessions)]
    if len(sessions) > 1:
        blocks.append("The run was resumed: only runs of the same start were interleaved.")
    for heading, section in REPORTS.items():
        if samples := results.samples(section.__name__):
            blocks += [f"## {heading}", *section(samples), *remarks(samples)]
    return "\n\n".join(blocks) + "\n"
