"""Builds and runs programs as a project outside RBAMG would."""

import os
import re
import subprocess
from pathlib import Path

SOURCE_DIR = Path(__file__).resolve().parents[2]
BUILD_DIR = Path(os.environ["RBAMG_BUILD_DIR"])
CMAKE = Path(os.environ["RBAMG_CMAKE"])
PROGRAM = SOURCE_DIR / "example/c/poisson.c"


def run(*line: object, cwd: Path | None = None) -> str:
    done = subprocess.run(list(map(str, line)), cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def configure_consumer(folder: Path, *settings: str) -> None:
    source = Path(__file__).parent / "consumer"
    run(CMAKE, "-S", source, "-B", folder, f"-DPROGRAM={PROGRAM}", *settings)


def build_consumer(folder: Path, *settings: str) -> Path:
    configure_consumer(folder, *settings)
    run(CMAKE, "--build", folder, "--target", "consumer")
    return folder / "consumer"


def assert_solves(program: Path) -> None:
    """The examples check their own solutions, and fail if they are wrong."""
    output = run(os.environ["RBAMG_MPIEXEC"], "-n", 2, program)
    found = re.search(r"(\d+) levels, .* residual (\S+)", output)
    assert found and int(found[1]) > 1 and float(found[2]) <= 1e-10, output
