"""Runs the benchmark on the schemes and flows, and prints the tables of doc/schemes.md.
Other flags go to test/bench/bench.py, whose program must be built (target rbamg_bench)."""

import argparse
import json
import statistics
import subprocess
import sys
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import Any

BENCH = Path(__file__).resolve().parents[1] / "bench/bench.py"

JACOBI = "relaxation=jacobi;memory depth=2;"
HISTORY = "scheme=non-markovian;memory form=history"
COLLAPSED = "scheme=non-markovian;memory form=collapsed"

# The methods of a group run the same kind of cycle, and are compared with its first.
GROUPS = (
    {
        "default": "flow=constrained",
        "ideal, 2 steps": "flow=ideal;flow steps=2",
        "optimal, 1 step": "flow=optimal",
        "optimal, 3 steps": "flow=optimal;flow steps=3;flow step size=0.5",
        "compatible target 0.6": "compatible target=0.6",
    },
    {
        "GS Markovian": "scheme=markovian;post sweeps=1",
        "GS semi-Markovian": "scheme=semi-markovian;post sweeps=1",
        "GS history": f"{HISTORY};post sweeps=1",
        "GS collapsed": f"{COLLAPSED};post sweeps=1",
    },
    {
        "Jacobi Markovian": f"{JACOBI}scheme=markovian",
        "Jacobi Markovian, 4 sweeps": "relaxation=jacobi;memory depth=4;scheme=markovian",
        "Jacobi semi-Markovian": f"{JACOBI}scheme=semi-markovian",
        "Jacobi history": JACOBI + HISTORY,
        "Jacobi collapsed": JACOBI + COLLAPSED,
    },
)

Runs = list[dict[str, Any]]


def median(runs: Runs, figure: str) -> float | None:
    if not runs or any(run["status"] != "ok" for run in runs):
        return None
    return float(statistics.median(run["figures"][figure] for run in runs))


def iterations(runs: Runs, _baseline: Runs) -> str:
    count = median(runs, "iterations")
    return "–" if count is None else f"{count:.0f}"


def time_ratio(runs: Runs, baseline: Runs) -> str:
    seconds, reference = median(runs, "seconds"), median(baseline, "seconds")
    if seconds is None or reference is None:
        return "–"
    return f"{1000 * seconds:.0f} ms" if runs is baseline else f"{seconds / reference:.2f}"


def print_table(title: str, all_runs: Runs, cell: Callable[[Runs, Runs], str]) -> None:
    runs: dict[tuple[str, str], Runs] = defaultdict(list)
    for run in all_runs:
        runs[run["case"]["label"], run["case"]["problem"]].append(run)
    problems = list(dict.fromkeys(problem for _, problem in runs))
    print(f"\n| {title} | {' | '.join(problems)} |\n" + "|---" * (len(problems) + 1) + "|")
    for group in GROUPS:
        first = next(iter(group))
        for label in group:
            pairs = [(runs[label, problem], runs[first, problem]) for problem in problems]
            cells = [cell(*pair) if pair[0] else "not run" for pair in pairs]
            print(f"| {f'**{label}**' if label == first else label} | {' | '.join(cells)} |")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--output", type=Path, required=True, help="folder; resumes if used")
    flags, others = parser.parse_known_args()
    command = [sys.executable, str(BENCH), "--sections", "peers", "--ranks", "1", "--methods"]
    for group in GROUPS:
        for label, options in group.items():
            command += ["--variant", label, *(f"rbamg: {each}" for each in options.split(";"))]
    command += ["--output", str(flags.output), *others]
    status = subprocess.run(command, stdout=subprocess.DEVNULL, check=False).returncode
    results = flags.output / "results.json"
    if results.exists():
        runs = json.loads(results.read_text())
        print_table("Iterations", runs, iterations)
        print_table("Setup + solve", runs, time_ratio)
    return status


if __name__ == "__main__":
    sys.exit(main())
