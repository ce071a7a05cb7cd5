"""Each message speaks of labels in ParaView, and of flags in the shell."""

import ast
import re

import numpy as np
import pytest
import pyvista as pv

import femframes as ff
from femframes import filters
from femframes._cli import _COMMANDS, main, progress
from meshes import plate
from references import close
from support import ROOT, put

FUNCTIONS = "|".join(name for name in ff.__all__ if re.fullmatch(r"[a-z]+(_[a-z]+)+|([A-Z][a-z]+){2,}", name))
PYTHON = re.compile(rf"\b({FUNCTIONS})\b|describe\(|Field\(|`[a-z_]+`|\w=(True|False|None)\b|on_axis=")
# These are about objects or arguments that only a script can pass, or about text that is typed the same everywhere.
FOR_SCRIPTS = re.compile(
    "needs pairs of a region|Give one such as|Give a FrameCache|^A Field|Use change_frame for it|^The region |"
    "Give the region a|^The rotation has both|depends on where the values are|in a script|Use frame_of on|"
    "^From(Function|Arrays) has|as True or False|none an `input`|result of check_orientation|"
    "^Leave out `lengths`|^(gauss_points|element_nodes)$"
)
NOT_MESSAGES = re.compile("_cli|_pyvista|_paraview")


def modules():
    for path in [*(ROOT / "core").rglob("*.py"), *(ROOT / "plugin").rglob("*.py")]:
        if not NOT_MESSAGES.search(str(path.relative_to(ROOT))):
            yield ast.parse(path.read_text(encoding="utf-8"))


def texts(tree, without=()):
    """The strings of some code, with a name in each gap."""
    nodes = list(ast.walk(tree))
    skipped = {part for node in nodes if isinstance(node, ast.JoinedStr) for part in node.values}
    skipped |= {node.value for node in nodes if isinstance(node, ast.Expr)}  # docstrings
    skipped |= {part for node in without for part in ast.walk(node)}
    for node in nodes:
        if isinstance(node, (ast.JoinedStr, ast.Constant)) and node not in skipped:
            parts = getattr(node, "values", [node])
            yield "".join(str(part.value) if isinstance(part, ast.Constant) else "'x'" for part in parts)


def wordings(module):
    """The calls that word one thing for each interface."""
    calls = [node for node in ast.walk(module) if isinstance(node, ast.Call)]
    return [call for call in calls if ast.unparse(call.func) in ("Remedy", "Name")]


def words_for(interface, call):
    given = dict(zip(("python", "panel", "shell"), call.args)) | {one.arg: one.value for one in call.keywords}
    if interface not in given:
        return list(texts(given["python"]))
    return [text.replace("`", "") for text in texts(given[interface])]  # commands are quoted as arguments are


def speaking_python(sentences):
    return [text for text in sentences if PYTHON.search(text) and not FOR_SCRIPTS.search(text)]


def test_only_a_remedy_names_an_argument_or_a_function():
    found = [text for module in modules() for text in texts(module, without=wordings(module))]
    assert speaking_python(text for text in found if text.count(" ") > 3) == []


@pytest.mark.parametrize("interface", ["panel", "shell"])
def test_no_remedy_speaks_python_elsewhere(interface):
    found = [text for module in modules() for call in wordings(module) for text in words_for(interface, call)]
    assert len(found) > 50
    assert speaking_python(found) == []


@pytest.mark.parametrize("name", ["change_frame", "Field", "ByRegion"])
def test_the_users_own_names_stay(name):
    change = filters.ChangeFrame(Arrays=[name])
    change.SetInputDataObject(plate())
    change.Update()
    assert repr(name) in change.GetError()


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


def test_the_commands_and_flags_that_remedies_name_exist(capsys):
    def flags_in(text):
        return set(re.findall(r"(?<![\w-])--[a-z][\w-]+", text))

    flags = {}
    for command in _COMMANDS:
        with pytest.raises(SystemExit):
            main([command, "--help"])
        flags[command] = flags_in(capsys.readouterr().out)
    for text in (text for module in modules() for text in texts(module)):
        assert flags_in(text) <= set().union(*flags.values()), text
        for command, rest in re.findall(r"`femframes ([a-z-]+)([^`]*)`", text):
            assert flags_in(rest) <= flags[command], text
