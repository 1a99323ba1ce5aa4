"""RBAMG built inside another project, from a git URL."""

import os
import shutil
from pathlib import Path

import pytest
from outside import BUILD_DIR, SOURCE_DIR, assert_solves, build_consumer, configure_consumer, run


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_fetch_content_builds_and_solves(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    # A repository of the files as they are now, committed or not.
    origin = tmp_path / "origin"
    for folder in ("capi", "cmake", "doc", "example", "src", "test"):
        shutil.copytree(SOURCE_DIR / folder, origin / folder)
    shutil.copy(SOURCE_DIR / "CMakeLists.txt", origin)
    git = ("git", "-C", origin, "-c", "user.name=test", "-c", "user.email=test@example.invalid")
    run(*git, "init", "--initial-branch=main")
    run(*git, "add", ".")
    run(*git, "commit", "--no-gpg-sign", "--no-verify", "--message=Sources")

    url = f"-DGIT_URL={origin.as_uri()}"
    cached = "ccache" in os.environ.get("CMAKE_CXX_COMPILER_LAUNCHER", "")
    if not (cached and BUILD_DIR.parent == SOURCE_DIR):
        # With no build type nothing is optimized, which is the quickest to compile.
        assert_solves(build_consumer(tmp_path / "build", url))
        return

    # ccache can answer from the main build if flags and relative paths are the same. So the first
    # configure fetches, and a second builds in a folder just below what was fetched.
    configure_consumer(tmp_path / "build", url)
    fetched = tmp_path / "build/_deps/rbamg-src"
    monkeypatch.setenv("CCACHE_BASEDIR", str(fetched))
    settings = [f"-DFETCHCONTENT_SOURCE_DIR_RBAMG={fetched}", *os.environ["RBAMG_SETTINGS"].split()]
    assert_solves(build_consumer(fetched / "build", url, *settings))
