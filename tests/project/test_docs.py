"""Every example of the README, the docs and the docstrings runs."""

import doctest
import importlib
import inspect
import pkgutil
import re
import runpy
import shlex

import numpy as np
import pytest
import pyvista as pv

import femframes as ff
import femframes_core as core
from aster_files import write_manual_samples
from femframes._cli import main
from meshes import plate
from paraview_runs import pvpython
from support import ROOT, need_opengl

SAMPLE = ROOT / "tests" / "data" / "sample.med"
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
    for inputs in ("examples", "tests"):
        (tmp_path / inputs).symlink_to(ROOT / inputs)
    if page.name == "code-aster.md":
        write_manual_samples(tmp_path)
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


def test_each_picture_is_shown_and_is_made_by_an_example_of_its_page():
    shown = set()
    for page in PAGES:
        pictures = set(re.findall(r"screenshots/([\w-]+\.png)\)", page.read_text(encoding="utf-8")))
        examples = "".join(blocks(page, "python") + blocks(page, "sh"))
        assert [name for name in pictures if name not in examples and not name.startswith("paraview")] == [], page.name
        shown |= pictures
    assert shown == {path.name for path in (ROOT / "screenshots").glob("*.png")}


def test_the_reference_is_that_of_the_docstrings():
    maker = runpy.run_path(str(ROOT / "docs" / "make_reference.py"))
    assert maker["PAGE"].read_text(encoding="utf-8") == maker["text"](), "Run ./dev reference"


def modules(package):
    names = [module.name for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}.")]
    return [name for name in names if not name.endswith(("__main__", "proxies", "_paraview.display", "accessor"))]


@pytest.mark.parametrize("name", modules(core) + modules(ff))
def test_docstring_examples(name):
    """The names that the examples take as given are listed in the docstring of `femframes`."""
    module = importlib.import_module(name)
    given = {"np": np, "pv": pv, "ff": ff, "core": core, "sample": SAMPLE}
    for example in filter(lambda one: one.examples, doctest.DocTestFinder().find(module, extraglobs=given)):
        example.globs["plate"] = sample_plate()
        assert not doctest.DocTestRunner(UnsignedZeros()).run(example).failed


class UnsignedZeros(doctest.OutputChecker):
    def check_output(self, want, got, optionflags):
        return super().check_output(want, re.sub(r"-(0\.0)\b", r"\1", got), optionflags)


def sample_plate():
    mesh = plate(2, 2)
    mesh.point_data["U"], mesh.cell_data["S"] = np.tile([1.0, 0, 0], (9, 1)), np.tile([100.0, 0, 0, 0, 0, 0], (4, 1))
    return mesh


@pytest.mark.parametrize("package", [core, ff], ids=["core", "plugin"])
def test_every_public_function_has_an_example(package):
    functions = {name: getattr(package, name) for name in package.__all__}
    assert [name for name, one in functions.items() if inspect.isfunction(one) and ">>>" not in one.__doc__] == []
