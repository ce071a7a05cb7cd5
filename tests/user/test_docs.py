"""Every example of the README, the docs and the docstrings runs."""

import doctest
import importlib
import pkgutil
import re
import shlex

import pytest
import pyvista as pv

import femframes_core
from femframes._cli import main
from paraview_runs import pvpython
from support import ROOT, need_opengl

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


@pytest.fixture(autouse=True)
def off_screen_in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(pv, "OFF_SCREEN", True)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```" in page.read_text(encoding="utf-8")], ids=lambda page: page.name
)
def test_examples(page, tmp_path):
    examples, commands = blocks(page, "python"), [line for block in blocks(page, "sh") for line in block.splitlines()]
    if re.search("plot|screenshot", "".join(examples + commands)):
        need_opengl()
    if "femframes-demo" in "".join(examples):
        assert main(["demo"]) == 0
    for command in commands:
        program, *arguments = shlex.split(command, comments=True)
        assert program == "./dev" or (program, main(arguments)) == ("femframes", 0)  # .ci/run runs ./dev
    names = {}
    for example in sorted(examples, key=lambda example: "paraview.simple" in example):
        if "paraview.simple" in example:
            (tmp_path / "script.py").write_text(f"import os; os.chdir({str(tmp_path)!r})\n{example}")
            assert "Error" not in pvpython(tmp_path / "script.py").stderr
        else:
            exec(example, names)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        assert (page.parent / target).is_file()
        assert (
            not anchor or f"# {anchor.replace('-', ' ')}" in (page.parent / target).read_text(encoding="utf-8").lower()
        )


def test_docstring_examples():
    names = [module.name for module in pkgutil.walk_packages(femframes_core.__path__, "femframes_core.")]
    results = [doctest.testmod(importlib.import_module(name)) for name in [*names, "femframes.filters"]]
    assert (sum(result.failed for result in results), sum(result.attempted for result in results) > 8) == (0, True)
