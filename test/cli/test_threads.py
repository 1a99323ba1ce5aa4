"""Threads within a rank."""

from pathlib import Path

import pytest
from conftest import Command


@pytest.mark.parametrize(("problem", "ranks"), [("jumps", 1), ("recirc-4", 1), ("recirc-4", 2)])
def test_any_number_of_threads_gives_the_same_solution(
    rbamg: Command, tmp_path: Path, problem: str, ranks: int
) -> None:
    flags = ("--problem", problem, "--size", 220)
    off = rbamg.solve(*flags, ranks=ranks)
    for threads in (1, 3):
        setting = ("--set", f"rbamg: threads={threads}", "--output", f"on-{threads}.mtx")
        on = rbamg.solve(*flags, *setting, ranks=ranks)
        assert on["levels"] == off["levels"]
        assert on["iterations"] <= off["iterations"] + 1
    assert (tmp_path / "on-1.mtx").read_bytes() == (tmp_path / "on-3.mtx").read_bytes()
