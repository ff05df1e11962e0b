"""Every `sh` and `python` block of the docs runs, in a folder that holds the examples and the demo's survey."""

import csv
import json
import re
import shlex
import shutil
from contextlib import redirect_stdout
from pathlib import Path

import pytest

from merikomi.analysis import Estimate
from merikomi.host.cli.main import COMMANDS, _parse, main

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("hardware_docs/*.md"))]
BLOCK = re.compile(r"^ *```(\w+)\n(.*?)^ *```", re.M | re.S)


def blocks(page, *kinds):
    return [(kind, text) for kind, text in BLOCK.findall(page.read_text("utf-8")) if kind in kinds]


def commands(text):
    return [
        shlex.split(line, comments=True)[1:]
        for line in text.splitlines()
        if line.strip().startswith("merikomi ")
    ]


@pytest.fixture(scope="module")
def prepared(tmp_path_factory):
    folder = tmp_path_factory.mktemp("docs")
    assert main(["demo", "--examples", str(folder / "examples")]) == 0
    with (folder / "demo.out").open("w", encoding="utf-8") as out, redirect_stdout(out):
        assert main(["demo", "--headless", "--out", str(folder / "demo"), "--json"]) == 0
    return folder


def check_demo(folder):
    members = json.loads((folder / "demo.out").read_text("utf-8"))["members"]
    covered = [
        Estimate(**m[key]).covers(m[f"true_{key}"]) for m in members for key in ("E_MPa", "sigma_y_MPa")
    ]
    assert sum(covered) >= 11 and len(covered) == 12 and all(member["simulated"] for member in members)
    whole = json.loads((folder / "demo/demo.json").read_bytes())
    assert (whole["origin"], whole["frame"]["verdict"]["result"], whole["frame"]["stale"]) == (
        "simulated",
        "exceeds",
        False,
    )
    rows = csv.DictReader((folder / "demo/demo.csv").read_text("utf-8-sig").splitlines())
    assert [row["origin"] for row in rows] == ["simulated"] * 6
    assert [row["warnings"] for row in whole["members"]].count(
        []
    ) == 4  # all but the weathered and the weak one


def test_the_demo_is_right_and_the_examples_run(cli, prepared, tmp_path, monkeypatch):
    """One test, so that only one worker spends the time on the demo."""
    check_demo(prepared)
    for page in PAGES:
        if found := blocks(page, "sh", "python"):
            monkeypatch.chdir(shutil.copytree(prepared, tmp_path / page.stem))
        for kind, text in found:
            if kind == "python":
                exec(text, {})
                continue
            for line in text.splitlines():
                assert line.startswith("merikomi "), f"{page.name}: {line}"
            for words in commands(text):
                if words[-1].endswith(".ifc"):
                    pytest.importorskip("ifcopenshell")
                run = cli(*words)
                assert run.code == 0, f"{page.name}: {words}: {run.err}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_commands_that_need_a_board_or_a_screen_parse_and_links_lead_somewhere(page):
    for _, text in blocks(page, "text"):
        for words in commands(text):
            _parse(words)
    for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8")):
        assert (page.parent / target).exists(), target


def test_every_command_and_page_is_listed():
    listed, readme = (ROOT / "docs/commands.md").read_text("utf-8"), PAGES[0].read_text("utf-8")
    assert [name for name in COMMANDS if f"`{name}" not in listed] == []
    assert [page.name for page in ROOT.glob("docs/*.md") if f"docs/{page.name}" not in readme] == []
