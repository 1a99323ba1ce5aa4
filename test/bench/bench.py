"""Runs RBAMG beside hypre and MueLu. Writes results.json after every run, and at the end report.md
(also to stdout) and a chart for each rank count. Progress goes to stderr."""

import argparse
import os
import platform
import re
import shlex
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

from chart import chart
from methods import PEERS, RBAMG, TITLES, Method, is_peer, settings
from results import Results, grouped
from runner import Runner
from sections import CONTENDING, SECTIONS, Plan
from tables import report

ROOT = Path(__file__).resolve().parents[2]


def count(text: str) -> int:
    value = float(text)
    if not 1 <= value < 5e8 or value != int(value):
        raise ValueError(text)
    return int(value)


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="test/bench/run.sh", description=__doc__)
    add = parser.add_argument
    add(
        "--sections", nargs="+", choices=list(SECTIONS), default=list(SECTIONS), help="default: all"
    )
    add("--problems", nargs="+", default=[], help="default: each section's own")
    add("--ranks", nargs="+", type=count, default=[], help="default: each section's own")
    add("--unknowns", type=count, default=1_000_000, help="the full size (default: 1e6)")
    add("--repeats", type=count, default=3, help="runs behind a median (default: 3)")
    add(
        "--methods",
        nargs="*",
        choices=list(TITLES),
        help="default: all. Peers named here also join the sections scaling and matrices",
    )
    add(
        "--variant",
        nargs="+",
        action="append",
        default=[],
        metavar=("LABEL", "NAME=VALUE"),
        help="a further method, through the C API with these options; may be repeated",
    )
    add(
        "--cutoff",
        type=float,
        default=2.0,
        help="end a peer's run at this multiple of the best peer's time (default: 2)",
    )
    add(
        "--exhaustive",
        action="store_true",
        help=f"cut no peer off, and repeat even those over {CONTENDING} times the best peer's time",
    )
    add("--output", type=Path, help="folder (default: a new one in build/bench); resumes if used")
    add("--redo", nargs="+", default=[], metavar="LABEL", help="forget these methods' saved runs")
    add("--report", action="store_true", help="run nothing: report what --output holds")
    add("--launcher", default="mpirun", help="the command before -n RANKS (default: mpirun)")
    add("--program", type=Path, default=ROOT / "build/bin/rbamg_bench", help=argparse.SUPPRESS)
    return parser


def chosen_methods(parser: argparse.ArgumentParser, flags: argparse.Namespace) -> list[Method]:
    methods = [m for m in (RBAMG, *PEERS) if flags.methods is None or m.label in flags.methods]
    for label, *options in flags.variant:
        taken = label in TITLES or any(method.label == label for method in methods)
        if taken or "=" in label or not all("=" in option for option in options):
            parser.error(f"--variant {label}: give a new label, then NAME=VALUE for each option")
        methods.append(Method(label, settings(*options)))
    return methods


def describe_session() -> str:
    commit = "unknown"
    with suppress(OSError, subprocess.CalledProcessError):
        describe = ["git", "-C", str(ROOT), "describe", "--always", "--dirty"]
        commit = subprocess.check_output(describe, text=True, stderr=subprocess.DEVNULL).strip()
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return (
        f"{time.strftime('%Y-%m-%d %H:%M:%S UTC', time.gmtime())}, commit {commit}, "
        f"{model[1] if model else platform.machine()}, {os.cpu_count()} CPUs: "
        f"`{shlex.join(['test/bench/run.sh', *sys.argv[1:]])}`"
    )


def publish(results: Results) -> None:
    folder = results.path.parent
    markdown = report(results)
    (folder / "report.md").write_text(markdown, encoding="utf-8")
    races = grouped(results.samples("peers"), lambda case: (case.unknowns, case.ranks))
    for (unknowns, ranks), samples in races.items():
        if svg := chart(samples):
            (folder / f"chart-{unknowns}-on-{ranks}.svg").write_text(svg, encoding="utf-8")
    print(markdown)
    print(f"The results are in {folder}", file=sys.stderr)


def main() -> int:
    parser = make_parser()
    flags = parser.parse_args()
    methods = chosen_methods(parser, flags)
    if not flags.cutoff >= CONTENDING:
        parser.error(f"--cutoff below {CONTENDING} would cut off contending peers")
    folder: Path = flags.output or ROOT / "build/bench" / time.strftime("%Y%m%d-%H%M%S")
    results = Results(folder.resolve() / "results.json")
    if flags.report:
        if not results.runs:
            parser.error("--report needs an --output folder with results.json")
        publish(results)
        return 0
    if not flags.program.is_file():
        parser.error(f"{flags.program} is not built; run.sh builds it, given hypre")

    folder.mkdir(parents=True, exist_ok=True)
    results.forget(
        lambda run: run.case.section in flags.sections
        and (not flags.problems or run.case.problem in flags.problems)
        and (not flags.ranks or run.case.ranks in flags.ranks)
        and (run.case.label in flags.redo or (flags.exhaustive and run.status == "cut off"))
    )
    data = os.environ.get("RBAMG_DATA_DIR")
    plan = Plan(
        Runner(results, shlex.split(flags.launcher), str(flags.program), describe_session()),
        methods,
        peers_everywhere=flags.methods is not None,
        problems=flags.problems,
        ranks=flags.ranks,
        unknowns=flags.unknowns,
        repeats=flags.repeats,
        cutoff=None if flags.exhaustive else flags.cutoff,
        data=Path(data).resolve() if data else None,
    )
    try:
        for section in flags.sections:
            SECTIONS[section](plan)
    except KeyboardInterrupt:
        print(f"Interrupted. To resume, add --output {folder}", file=sys.stderr)
        publish(results)
        return 130
    publish(results)
    # A peer that crashes is a result; RBAMG crashing on a model problem is a fault.
    faults = [run.case for run in results.runs if run.status == "error"]
    return int(any(not is_peer(case.label) and case.section != "matrices" for case in faults))


if __name__ == "__main__":
    sys.exit(main())
