"""What differs on Windows: text is cp1252 unless one says otherwise, and numpy 1.x counts in 32 bits."""

import ast
import os
import subprocess
import sys

import numpy as np
import pytest
import pyvista as pv

import femframes as ff
from meshes import plate
from support import ROOT

SOURCES = sorted([*(ROOT / "core").rglob("*.py"), *(ROOT / "plugin").rglob("*.py")])


def nodes_of_sources():
    for path in SOURCES:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            yield f"{path.name}:{getattr(node, 'lineno', 0)}", node


def test_our_own_words_can_be_printed_in_cp1252():
    """A script that prints a description or an error must not fail on it. Patterns have no blank, and are not shown."""
    nodes = list(nodes_of_sources())
    docstrings = {id(node.value) for _, node in nodes if isinstance(node, ast.Expr)}
    texts = [
        (place, node.value) for place, node in nodes if isinstance(node, ast.Constant) and id(node) not in docstrings
    ]
    sentences = [(place, text) for place, text in texts if isinstance(text, str) and " " in text]
    assert [place for place, text in sentences if text.encode("cp1252", "ignore").decode("cp1252") != text] == []


def test_text_files_state_their_encoding():
    def is_text_by_default(call):
        name = getattr(call.func, "attr", getattr(call.func, "id", ""))
        modes = [one.value for one in call.args if isinstance(one, ast.Constant) and isinstance(one.value, str)]
        is_text = name in ("read_text", "write_text") or (name == "open" and not any("b" in mode for mode in modes))
        return is_text and "encoding" not in [keyword.arg for keyword in call.keywords]

    assert [
        place for place, node in nodes_of_sources() if isinstance(node, ast.Call) and is_text_by_default(node)
    ] == []


@pytest.mark.parametrize(("name", "status"), [("σ.vtu", 0), ("σσ.vtu", 1)])
def test_the_command_prints_any_name_in_cp1252(name, status, tmp_path):
    mesh = plate()
    mesh["σ"] = np.ones((mesh.n_points, 6))
    ff.write(tmp_path / "σ.vtu", mesh)
    command = [sys.executable, "-m", "femframes", "info", str(tmp_path / name)]
    done = subprocess.run(command, capture_output=True, env={**os.environ, "PYTHONIOENCODING": "cp1252"})
    assert done.returncode == status and rb"\u03c3.vtu" in done.stdout + done.stderr
    assert b"Traceback" not in done.stderr


@pytest.fixture
def counting_in_32_bits(monkeypatch):
    """`numpy.arange`, from which most indices come, as numpy 1.x has it on Windows."""
    arange = np.arange

    def narrow(*arguments, **options):
        values = arange(*arguments, **options)
        return values.astype(np.int32) if values.dtype == np.int64 and "dtype" not in options else values

    monkeypatch.setattr(np, "arange", narrow)


def test_polyhedra_whose_count_times_that_of_the_points_passes_32_bits(tmp_path, counting_in_32_bits):
    corners = np.arange(4 * 24_000, dtype=np.int64).reshape(-1, 4)
    faces = np.insert(corners[:, [[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]]], 0, 3, axis=2).reshape(-1, 16)
    cells = np.column_stack([np.tile([17, 4], (len(corners), 1)), faces])
    points = np.eye(4, 3, -1) + 2.0 * np.arange(len(corners))[:, None, None]
    mesh = pv.UnstructuredGrid(cells.ravel(), [pv.CellType.POLYHEDRON] * len(corners), points.reshape(-1, 3))
    ff.write(tmp_path / "many.med", mesh)
    assert np.array_equal(ff.read(tmp_path / "many.med").cell_connectivity, corners.ravel())
