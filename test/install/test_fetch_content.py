"""RBAMG built inside another project, from a git URL."""

import shutil
from pathlib import Path

import pytest
from outside import SOURCE_DIR, assert_solves, build_consumer, run


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_fetch_content_builds_and_solves(tmp_path: Path) -> None:
    # A repository of the files as they are now, committed or not.
    origin = tmp_path / "origin"
    for folder in ("capi", "cmake", "doc", "example", "src", "test"):
        shutil.copytree(SOURCE_DIR / folder, origin / folder)
    shutil.copy(SOURCE_DIR / "CMakeLists.txt", origin)
    git = ("git", "-C", origin, "-c", "user.name=test", "-c", "user.email=test@example.invalid")
    run(*git, "init", "--initial-branch=main")
    run(*git, "add", ".")
    run(*git, "commit", "--no-gpg-sign", "--no-verify", "--message=Sources")

    # With no build type nothing is optimized, which is the quickest to compile.
    assert_solves(build_consumer(tmp_path / "build", f"-DGIT_URL={origin.as_uri()}"))
