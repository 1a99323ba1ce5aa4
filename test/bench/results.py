"""The raw runs, kept in a JSON file, and their medians."""

import json
import math
import statistics
from collections.abc import Callable, Hashable, Iterable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TypeVar

from methods import is_peer

Key = TypeVar("Key", bound=Hashable)


@dataclass(frozen=True)
class Case:
    section: str
    problem: str
    unknowns: int
    ranks: int
    label: str
    detail: str = ""


@dataclass
class Run:
    case: Case
    arguments: list[str]
    session: str  # when the driver was started, on which commit and machine
    status: str  # "ok", "not converged", "cut off" or "error"
    figures: dict[str, float]
    texts: dict[str, str]


@dataclass
class Sample:
    """The runs of one case."""

    case: Case
    runs: list[Run]

    @property
    def failure(self) -> Run | None:
        return next((run for run in self.runs if run.status != "ok"), None)

    @property
    def ok(self) -> bool:
        return self.failure is None

    def __getitem__(self, name: str) -> float:
        """The median, or NaN for a figure that no run has."""
        values = [run.figures[name] for run in self.runs if name in run.figures]
        return statistics.median(values) if values else math.nan


def grouped(samples: Iterable[Sample], key: Callable[[Case], Key]) -> dict[Key, list[Sample]]:
    groups: dict[Key, list[Sample]] = {}
    for sample in samples:
        groups.setdefault(key(sample.case), []).append(sample)
    return groups


def labelled(samples: Iterable[Sample], label: str) -> Sample | None:
    return next((sample for sample in samples if sample.case.label == label), None)


def best_peer(samples: Iterable[Sample]) -> Sample | None:
    converged = (sample for sample in samples if is_peer(sample.case.label) and sample.ok)
    return min(converged, key=lambda sample: sample["seconds"], default=None)


def speedups(samples: Iterable[Sample], label: str) -> dict[str, float]:
    """The best peer's time over the method's, for each problem that both solve."""
    ratios = {}
    for problem, group in grouped(samples, lambda case: case.problem).items():
        ours, best = labelled(group, label), best_peer(group)
        if ours and ours.ok and best:
            ratios[problem] = best["seconds"] / ours["seconds"]
    return ratios


class Results:
    def __init__(self, path: Path) -> None:
        self.path = path
        saved = json.loads(path.read_text()) if path.exists() else []
        self.runs = [Run(**{**run, "case": Case(**run["case"])}) for run in saved]

    def add(self, run: Run) -> None:
        self.runs.append(run)
        draft = self.path.with_suffix(".part")
        draft.write_text("[\n" + ",\n".join(json.dumps(asdict(r)) for r in self.runs) + "\n]\n")
        draft.replace(self.path)

    def forget(self, condition: Callable[[Run], bool]) -> None:
        self.runs = [run for run in self.runs if not condition(run)]

    def sample(self, case: Case) -> Sample:
        return Sample(case, [run for run in self.runs if run.case == case])

    def samples(self, section: str) -> list[Sample]:
        cases = dict.fromkeys(run.case for run in self.runs if run.case.section == section)
        return [self.sample(case) for case in cases]
