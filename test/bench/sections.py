"""What each section of the benchmark runs, and in which order."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from methods import CXX, KOKKOS, RBAMG, THREADS, Method, is_peer, settings
from results import Case, best_peer
from runner import LONGEST_RUN, Job, Runner

PROBLEMS = (
    "poisson2d",
    "poisson3d",
    "anisotropic",
    "jumps",
    "recirc-2",
    "recirc-4",
    "recirc-6",
    "advection",
    "recirc3d",
    "scaled-poisson",
    "scaled-recirc",
)
FEW_PROBLEMS = ("poisson2d", "poisson3d", "recirc-4")
REUSE_TYPES = ("none", "S", "tP", "RP", "RAP", "full")

# The largest size alone outgrows the memory that the run before has just released.
MEMORY_STATES = {"as found": (), "touched": ("--touch", "500")}

# A peer this much slower than the best one is not repeated.
CONTENDING = 1.5

# The order changes no figure, but the sooner the best peer runs, the sooner the rest are cut off.
FIRST_PEER = {"advection": "air", "scaled-poisson": "air", "scaled-recirc": "air"}


@dataclass
class Plan:
    runner: Runner
    methods: list[Method]
    peers_everywhere: bool  # peers were asked for by name
    problems: Sequence[str]  # empty: each section's own
    ranks: Sequence[int]  # likewise
    unknowns: int
    repeats: int
    cutoff: float | None  # None: every peer runs to its end, and is repeated
    data: Path | None

    @property
    def ours(self) -> list[Method]:
        return [method for method in self.methods if not is_peer(method.label)]

    @property
    def ours_and_named(self) -> list[Method]:
        return self.methods if self.peers_everywhere else self.ours

    def interleave(self, jobs: Sequence[Job], repeats: int) -> None:
        for count in range(1, repeats + 1):
            for job in jobs:
                self.runner.ensure(job, count)


def model_job(task: str, case: Case, method: Method, *extra: str) -> Job:
    problem = ("--problem", case.problem, "--unknowns", str(case.unknowns))
    return Job(case, (task, *problem, *method.arguments, *extra))


def race(plan: Plan, jobs: list[Job]) -> None:
    """Runs every job once, then ours and the contending peers in turn."""
    results = plan.runner.results

    def best_seconds() -> float:
        best = best_peer(sample for job in jobs if (sample := results.sample(job.case)).runs)
        return best["seconds"] if best else LONGEST_RUN

    for job in jobs:
        limit = LONGEST_RUN
        if plan.cutoff and is_peer(job.case.label):
            limit = min(limit, plan.cutoff * best_seconds())
        plan.runner.ensure(job, 1, limit)

    # The medians may bring a peer into contention that its first run left out.
    for _ in range(2):
        slowest = CONTENDING * best_seconds() if plan.cutoff else LONGEST_RUN
        contenders = [
            job
            for job in jobs
            if not is_peer(job.case.label) or results.sample(job.case)["seconds"] <= slowest
        ]
        plan.interleave(contenders, plan.repeats)


def peers(plan: Plan) -> None:
    for ranks in plan.ranks or (1, 2):
        for problem in plan.problems or PROBLEMS:
            methods = sorted(plan.methods, key=lambda m: m.label != FIRST_PEER.get(problem))
            cases = [(Case("peers", problem, plan.unknowns, ranks, m.label), m) for m in methods]
            race(plan, [model_job("solve", case, method) for case, method in cases])


def cycle(plan: Plan) -> None:
    jobs = [
        model_job("cycle", Case("cycle", problem, plan.unknowns, ranks, method.label), method)
        for ranks in plan.ranks or (1,)
        for problem in plan.problems or PROBLEMS
        for method in plan.ours
    ]
    plan.interleave(jobs, 1)  # the program takes medians itself


def scaling(plan: Plan) -> None:
    for problem in plan.problems or FEW_PROBLEMS:
        jobs = [
            model_job(
                "solve",
                Case("scaling", problem, unknowns, ranks, method.label, memory),
                method,
                *flags,
            )
            for ranks in plan.ranks or (1,)
            for method in plan.ours_and_named
            for memory, flags in MEMORY_STATES.items()
            for unknowns in (plan.unknowns * 2 // 5, plan.unknowns, plan.unknowns * 4)
        ]
        plan.interleave(jobs, plan.repeats)


def reuse(plan: Plan) -> None:
    for problem in plan.problems or ("poisson3d", "recirc-4"):
        jobs = [
            model_job(
                "reuse",
                Case("reuse", problem, plan.unknowns, ranks, method.label, kind),
                method,
                *settings(f"reuse: type={kind}"),
            )
            for ranks in plan.ranks or (1,)
            for method in plan.ours
            for kind in REUSE_TYPES
        ]
        plan.interleave(jobs, plan.repeats)


def reading(plan: Plan) -> None:
    scratch = plan.runner.results.path.with_name("scratch.mtx")
    # Short numbers and long ones.
    for problem in plan.problems or ("poisson2d", "recirc-4"):
        scratch.unlink(missing_ok=True)
        case = Case("reading", problem, plan.unknowns // 4, 1, "rbamg")
        plan.runner.ensure(model_job("read", case, Method("rbamg"), "--file", str(scratch)), 1)


def messages(plan: Plan) -> None:
    jobs = [
        model_job("messages", Case("messages", problem, plan.unknowns, ranks, method.label), method)
        for problem in plan.problems or ("poisson3d", "recirc-4")
        for method in plan.ours
        for ranks in plan.ranks or (1, 2, 4, 8, 16, 32)
    ]
    plan.interleave(jobs, 1)


def matrices(plan: Plan) -> None:
    files = sorted((plan.data / "matrices").glob("*.mtx")) if plan.data else []
    if not files:
        print("matrices: skipped, as RBAMG_DATA_DIR has no matrices/*.mtx", file=sys.stderr)
    jobs = [
        Job(
            Case("matrices", file.stem, 0, 1, method.label),
            ("solve", "--file", str(file), "--max-iterations", "200", *method.arguments),
        )
        for file in files
        if not plan.problems or file.stem in plan.problems
        for method in plan.ours_and_named
    ]
    plan.interleave(jobs, 1)


def elasticity(plan: Plan) -> None:
    unknowns = plan.unknowns // 10  # a row has 81 entries
    jobs = [
        model_job("solve", Case("elasticity", "elasticity", unknowns, ranks, method.label), method)
        for ranks in plan.ranks or (1,)
        for method in plan.methods
        if method.label == "sa" or not is_peer(method.label)
    ]
    plan.interleave(jobs, plan.repeats)


def beside_default(plan: Plan, section: str, methods: Sequence[Method]) -> list[Job]:
    return [
        model_job("solve", Case(section, problem, plan.unknowns, 1, method.label), method)
        for problem in plan.problems or PROBLEMS
        for method in (RBAMG, *methods)
    ]


def cxx(plan: Plan) -> None:
    plan.interleave(beside_default(plan, "cxx", CXX), plan.repeats)


def kokkos(plan: Plan) -> None:
    plan.interleave(beside_default(plan, "kokkos", KOKKOS), plan.repeats)


def threads(plan: Plan) -> None:
    jobs = beside_default(plan, "threads", THREADS)
    plan.interleave([replace(job, pinned=False) for job in jobs], plan.repeats)


SECTIONS: dict[str, Callable[[Plan], None]] = {
    section.__name__: section
    for section in (
        peers,
        cycle,
        scaling,
        reuse,
        reading,
        messages,
        matrices,
        elasticity,
        cxx,
        kokkos,
        threads,
    )
}
