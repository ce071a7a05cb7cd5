"""Each message speaks of labels in ParaView, and of flags in the shell."""

import ast
import re

import numpy as np
import pytest
import pyvista as pv

import femframes as ff
from femframes import _text, filters
from femframes._cli import main, progress
from femframes_core._faults import Message
from meshes import plate
from references import close
from support import ROOT, put

PYTHON = re.compile(
    r"describe\(|Field\(|`(source|hints|arrays)`|=(True|False)\b|change_frame|ByRegion|check_orientation|fit_[a-z]+|on_axis="
)
# These are about objects that only a script can pass.
WORDED = ("Remedy", "Name")
FOR_SCRIPTS = re.compile("needs pairs of a region|Give one such as|Give a FrameCache|^A Field|Use change_frame for it")


def in_panel_words(text):
    return _text.in_panel_words(Message(text))


def in_shell_words(text):
    return _text.in_shell_words(Message(text))


def messages():
    """The texts of the source that are sentences, with a name for each gap."""
    for path in [*(ROOT / "core").rglob("*.py"), *(ROOT / "plugin").rglob("*.py")]:
        if re.search("_cli|_pyvista|_paraview|wording|remedies", str(path.relative_to(ROOT))):
            continue
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        inner = {id(part) for node in nodes if isinstance(node, ast.JoinedStr) for part in node.values}
        inner |= {id(node.value) for node in nodes if isinstance(node, ast.Expr)}
        worded = [node for node in nodes if isinstance(node, ast.Call) and getattr(node.func, "id", "") in WORDED]
        inner |= {id(part) for node in worded for part in ast.walk(node)}
        for node in nodes:
            if isinstance(node, (ast.JoinedStr, ast.Constant)) and id(node) not in inner:
                parts = [
                    one.value if isinstance(one, ast.Constant) else "'x'" for one in getattr(node, "values", [node])
                ]
                text = "".join(map(str, parts)).replace("nodal_diameter='x'", "nodal_diameter=1")
                if text.count(" ") > 3 and not FOR_SCRIPTS.search(text):
                    yield text


def test_no_message_speaks_python_in_the_panel():
    assert [text for text in map(in_panel_words, messages()) if PYTHON.search(text)] == []


@pytest.mark.parametrize("name", ["change_frame", "Field", "ByRegion"])
def test_the_users_own_names_stay(name):
    text = f"There is no array {name!r}."
    assert in_panel_words(text) == in_shell_words(text) == text


@pytest.fixture
def shell_file(tmp_path):
    mesh = plate()
    put(mesh.cell_data, "N", np.tile([100.0, 0, 0, 0, 0, 0, 0, 0], (12, 1)), "NXX NYY NXY MXX MYY MXY QX QY")
    mesh.save(tmp_path / "a.vtu")
    return tmp_path / "a.vtu"


def test_the_advice_in_the_panel_leads_to_a_ply(shell_file):
    change = filters.ChangeFrame(Frame="By region", Regions=[("all", "shell 45")], Arrays=["N"])
    change.SetInputDataObject(pv.read(shell_file))
    change.Update()
    change.SetRegions([("all", re.search(r"in a table (shell twist=\d+)", change.GetError())[1])])
    change.Update()
    assert change.GetError().endswith("as Change Frame's Source Frame.")
    change.SetSourceFrame("Shell")
    change.Update()
    close(pv.wrap(change.GetOutputDataObject(0))["N_local"][0, :3], [50, 50, -50])


def test_the_advice_in_the_shell_leads_to_a_ply(shell_file, capsys, monkeypatch):
    command = ["change-frame", str(shell_file), str(shell_file.with_name("b.vtu")), "--arrays", "N", "--frame"]
    assert main([*command, "shell 45"]) == 1
    command.append(re.search("give '(.*?)'", capsys.readouterr().err)[1])
    assert main(command) == 1
    assert capsys.readouterr().err.endswith("as --source.\n")
    monkeypatch.setattr(progress, "DELAY", 0)
    assert main([*command, "--source", "shell"]) == 0
    close(ff.read(shell_file.with_name("b.vtu"))["N_local"][0, :3], [50, 50, -50])
    assert re.search(r"100%.*1/1 steps", capsys.readouterr().err)


def test_a_command_that_a_message_names_has_its_flags(capsys):
    advised = {one for text in messages() for one in re.findall(r"`femframes ([^`]+)`", in_shell_words(text))}
    for command, *words in map(str.split, advised):
        with pytest.raises(SystemExit):
            main([command, "--help"])
        flags = set(re.findall(r"--[\w-]+", capsys.readouterr().out))
        assert {word for word in words if word.startswith("--")} <= flags, command
