"""Starts the benchmark's program, one process for each run."""

import json
import os
import subprocess
import sys
from dataclasses import dataclass

from results import Case, Results, Run

EXIT_OUT_OF_TIME = 124
LONGEST_RUN = 600.0

# Open MPI's settings; other libraries ignore them.
ENVIRONMENT = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
}


@dataclass(frozen=True)
class Job:
    case: Case
    arguments: tuple[str, ...]
    pinned: bool = True  # Open MPI pins a lone rank, and so all of its threads, to one core


def cause_of(process: subprocess.CompletedProcess[str]) -> str:
    # Every rank may print the cause, and the launcher adds its own text after a line of dashes.
    causes = process.stderr.split("rbamg_bench: ")[1:]
    text = causes[0].split("-" * 7)[0] if causes else f"exit {process.returncode}: {process.stderr}"
    return " ".join(text.split())[:400]


@dataclass
class Runner:
    results: Results
    launcher: list[str]
    program: str
    session: str

    def ensure(self, job: Job, count: int, limit: float = LONGEST_RUN) -> None:
        """Runs the job once more, unless it has failed or has that many runs already."""
        sample = self.results.sample(job.case)
        if any(run.arguments != list(job.arguments) for run in sample.runs):
            sys.exit(f"The saved runs of {job.case.label} had other settings: use --redo.")
        if sample.ok and len(sample.runs) < count:
            run = self.launch(job, limit)
            self.results.add(run)
            shown = ("iterations", "setup_seconds", "solve_seconds", "limit")
            figures = " ".join(
                f"{key}={run.figures[key]:.3g}" for key in shown if key in run.figures
            )
            case = job.case
            print(
                f"{case.section} {case.problem} on {case.ranks}, {case.label} {case.detail}".strip()
                + f": {run.status} {figures}{run.texts.get('error', '')}",
                file=sys.stderr,
                flush=True,
            )

    def launch(self, job: Job, limit: float) -> Run:
        command = [*self.launcher, "-n", str(job.case.ranks), self.program, *job.arguments]
        binding = {} if job.pinned else {"OMPI_MCA_hwloc_base_binding_policy": "none"}
        process = subprocess.run(
            [*command, "--limit", repr(limit)],
            env=ENVIRONMENT | binding | dict(os.environ),
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
        )
        run = Run(job.case, list(job.arguments), self.session, "error", {}, {})
        lines = [line for line in process.stdout.splitlines() if line.startswith('{"')]
        if lines:
            for name, value in json.loads(lines[-1]).items():
                if isinstance(value, str):
                    run.texts[name] = value
                else:
                    run.figures[name] = value
            run.status = run.texts.pop("status")
        elif process.returncode == EXIT_OUT_OF_TIME:
            run.status = "cut off"
            run.figures["limit"] = limit
        else:
            run.texts["error"] = cause_of(process)
        return run
