"""The help, the option list, and the pages that must say the same."""

import re

import pytest
from conftest import SOURCE_DIR, Command


def test_version_and_help(rbamg: Command) -> None:
    assert re.fullmatch(r"rbamg \d+\.\d+\.\d+\n", rbamg("--version").stdout)
    run = rbamg("--help")
    assert run.status == 0 and all(name in run.stdout for name in ("solve", "analyze", "options"))


@pytest.mark.parametrize(
    ("command", "manual"),
    [("solve", "command.md"), ("options", "command.md"), ("analyze", "analyze.md")],
)
def test_the_manuals_cover_every_flag(rbamg: Command, command: str, manual: str) -> None:
    flags = set(re.findall(r"^  (--[a-z-]+)", rbamg(command, "--help").stdout, re.M)) - {"--help"}
    assert "--json" in flags
    for page in (manual, "rbamg.1.in"):
        text = (SOURCE_DIR / "doc" / page).read_text().replace("\\-", "-")
        assert [flag for flag in flags if flag not in text] == [], page


def test_every_option_is_listed_and_takes_its_default(rbamg: Command) -> None:
    options = rbamg("options", "--json").json["options"]
    text = rbamg("options").stdout
    assert "solver: tolerance" in [option["name"] for option in options]
    for option in options:
        assert f"{option['name']} = {option['default']}" in text
        assert option["type"] and option["range"] and option["meaning"]
    settings = [f"--set={option['name']}={option['default']}" for option in options]
    rbamg.solve("--problem", "poisson2d", "--size", 40, *settings)


def test_the_options_page_holds_the_current_table(rbamg: Command) -> None:
    page = (SOURCE_DIR / "doc/options.md").read_text()
    table = rbamg("options", "--markdown").stdout
    assert table.count("\n") > 3
    assert table + "\n" in page + "\n", "run: cmake --build build --target options_page"
