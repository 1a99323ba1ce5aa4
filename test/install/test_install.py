"""The installed tree, after it has been moved, and the Debian package."""

import json
import os
import re
import shlex
import shutil
from pathlib import Path

import pytest
from outside import BUILD_DIR, CMAKE, PROGRAM, SOURCE_DIR, assert_solves, build_consumer, run


@pytest.fixture(scope="module")
def prefix(tmp_path_factory: pytest.TempPathFactory) -> Path:
    folder = tmp_path_factory.mktemp("prefix")
    run(CMAKE, "--install", BUILD_DIR, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved")


@pytest.fixture(scope="module")
def examples(prefix: Path) -> Path:
    """The installed examples, configured as a project of their own."""
    folder = prefix.parent / "examples"
    run(CMAKE, "-S", prefix / "share/rbamg/example", "-B", folder, f"-DCMAKE_PREFIX_PATH={prefix}")
    return folder


def names_folder(text: str, folder: Path) -> bool:
    # A path under a variable moves with the tree: ${prefix}/lib/rbamg is no checkout at /rbamg.
    return str(folder) in re.sub(r"\$\{\w+\}[\w/.+-]*", "", text)


def test_only_a_fixed_path_names_a_folder() -> None:
    for text in ['"/rbamg/include"', "-I/rbamg/include", "${prefix}/lib;/rbamg", "prefix=/rbamg"]:
        assert names_folder(text, Path("/rbamg")), text
    assert not names_folder('"${_IMPORT_PREFIX}/lib/rbamg/fortran"', Path("/rbamg"))


def test_nothing_points_back_at_the_build(prefix: Path) -> None:
    files = [*prefix.rglob("*.cmake"), *prefix.rglob("*.pc")]
    assert len(files) >= 5
    for file in files:
        for folder in (BUILD_DIR, SOURCE_DIR):
            assert not names_folder(file.read_text(), folder), file
    assert f"=> {prefix}/" in run("ldd", prefix / "bin/rbamg")


def test_the_command_solves_with_its_manual_beside_it(prefix: Path) -> None:
    command = prefix / "bin/rbamg"
    assert json.loads(run(command, "solve", "--problem=poisson2d", "--json"))["converged"]
    assert run(command, "--version").strip() in (prefix / "share/man/man1/rbamg.1").read_text()


def test_find_package_from_c(prefix: Path, tmp_path: Path) -> None:
    assert_solves(build_consumer(tmp_path, f"-DCMAKE_PREFIX_PATH={prefix}"))


def test_find_package_from_fortran(prefix: Path, examples: Path) -> None:
    if not list(prefix.rglob("rbamg.mod")):
        pytest.skip("built without Fortran")
    run(CMAKE, "--build", examples, "--target", "example_convection")
    assert_solves(examples / "example_convection")


def test_find_package_from_cxx_with_an_installed_list(prefix: Path, examples: Path) -> None:
    if not (BUILD_DIR / "bin/example_belos").exists():
        pytest.skip("this Trilinos has no Galeri")
    run(CMAKE, "--build", examples, "--target", "example_belos")
    xml = prefix / "share/rbamg/example/xml/rbamg.xml"
    program = examples / "trilinos/example_belos"
    assert "residual" in run(os.environ["RBAMG_MPIEXEC"], "-n", 2, program, xml)


def test_the_c_api_links_from_cxx(prefix: Path, tmp_path: Path) -> None:
    source = tmp_path / "version.cpp"
    source.write_text(
        "#include <cstdio>\n#include <rbamg.h>\nint main() { std::puts(rbamg_version()); }\n"
    )
    settings = (f"-DCMAKE_PREFIX_PATH={prefix}", f"-DPROGRAM={source}")
    version = run(build_consumer(tmp_path / "build", *settings))
    assert run(prefix / "bin/rbamg", "--version") == f"rbamg {version}"


@pytest.mark.skipif(not shutil.which("pkg-config"), reason="needs pkg-config")
def test_pkg_config_from_c99(prefix: Path, tmp_path: Path) -> None:
    (description,) = prefix.rglob("rbamg.pc")
    flags = shlex.split(run("pkg-config", "--cflags", "--libs", description))
    strict = ("-std=c99", "-Wall", "-Wextra", "-Werror")
    rpath = f"-Wl,-rpath,{description.parents[1]}"
    flags += shlex.split(os.environ.get("LDFLAGS", ""))
    run(os.environ["CC"], *strict, PROGRAM, *flags, rpath, "-o", tmp_path / "program")
    assert_solves(tmp_path / "program")


@pytest.mark.skipif(not shutil.which("dpkg-shlibdeps"), reason="needs Debian's packaging tools")
def test_the_debian_package_declares_what_it_links(tmp_path: Path) -> None:
    if not os.environ["Trilinos_DIR"].startswith("/usr/lib/"):
        pytest.skip("this Trilinos is not a Debian package")
    run(CMAKE.with_name("cpack"), "-B", tmp_path, cwd=BUILD_DIR)
    (package,) = tmp_path.glob("rbamg_*.deb")
    depends = run("dpkg-deb", "--field", package, "Depends")
    assert all(name in depends for name in ("libtrilinos-muelu", "zlib1g", "mpi-default-bin"))
    contents = run("dpkg-deb", "--contents", package)
    assert all(name in contents for name in ("./usr/bin/rbamg", "librbamg.so.0", "/rbamg.h"))
