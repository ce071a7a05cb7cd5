"""The same results as other builds and editors write them, unfinished files, and damaged ones."""

import re
import tracemalloc
import warnings

import numpy as np
import pytest

import femframes as ff
from femframes._frd import index, records, text
from support import solved

TEXT = solved("frd/vibrating-cube.frd").read_bytes()
TYPES = solved("frd/every-type.frd").read_bytes()
BINARY = solved("frd/every-type-binary.frd").read_bytes()


@pytest.fixture
def saved(tmp_path):
    def save(content):
        (tmp_path / "job.frd").write_bytes(content)
        return tmp_path / "job.frd"

    return save


def values_of(mesh):
    arrays = {**mesh.point_data, **mesh.cell_data, "time": mesh.field_data.get("TimeValue", [])}
    return {"points": mesh.points, "cells": mesh.cell_connectivity, **arrays}


def all_values(path):
    return [values_of(mesh) for mesh in ff.read(path, step="all")]


def as_on_windows(content):
    """A positive number takes the place of the blank before it, and a negative one overflows."""
    return re.sub(rb"[ -]\d\.\d{5}E[-+]\d\d", lambda one: (one[0][:-2] + b"0" + one[0][-2:]).lstrip(), content)


def with_short_numbers(content):
    lines, is_elements = [], False
    for line in content.splitlines():
        if line.startswith((b"    2C", b"    3C", b"  100C")):
            line, is_elements = line[:73] + b" 0", line.startswith(b"    3C")
        elif line.startswith(b" -2") and is_elements:
            line = line[:3] + b"".join(line[start + 5 : start + 10] for start in range(3, len(line), 10))
        elif line.startswith((b" -1", b" -2")):
            line = line[:3] + line[8:]
        lines.append(line + b"\n")
    return b"".join(lines)


def with_nodes_far_apart(content):
    return re.sub(rb"(?<=  ) {5}(10\d)(?=[ \n-])", rb"90000\1", content)


SPELLINGS = {
    "Windows line ends": lambda content: content.replace(b"\n", b"\r\n"),
    "three digits": as_on_windows,
    "both": lambda content: as_on_windows(content).replace(b"\n", b"\r\n"),
    "three digits, 13 wide": lambda content: re.sub(rb"(\d\.\d{5}E[-+])", rb"\g<1>0", content),
    "short numbers": with_short_numbers,
    "byte order mark": lambda content: b"\xef\xbb\xbf" + content,
    "trailing blanks": lambda content: content.replace(b"\n", b"  \n"),
    "trimmed lines": lambda content: re.sub(rb" +\n", b"\n", content),
    "blank lines": lambda content: content.replace(b"\n", b"\n\n"),
    "no last line end": bytes.rstrip,
    "lower case": lambda content: re.sub(rb"(?<=\d)E(?=[-+])", b"e", content),
    "no counts": lambda content: re.sub(rb"(    [23]C {18}).{12}", rb"\1" + b" " * 12, content),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.parametrize("content", [TEXT, TYPES], ids=["cube", "types"])
def test_other_spellings_read_the_same(content, spelling, saved):
    expected, changed = all_values(saved(content)), SPELLINGS[spelling](content)
    assert changed != content
    found = all_values(saved(changed))
    assert len(found) == len(expected)
    for ours, right in zip(found, expected):
        assert list(ours) == list(right)
        for name in right:
            scale = 1e-13 * np.nanmax(np.abs(right[name]))
            assert np.allclose(ours[name], right[name], 0, scale, equal_nan=True), name


@pytest.mark.parametrize("content", [as_on_windows(TEXT), TYPES, BINARY], ids=["windows", "text", "binary"])
def test_chunks_may_end_anywhere(content, saved, monkeypatch):
    expected = all_values(saved(content))
    for size in (101, 160, 333):
        for module in (index, records, text):
            monkeypatch.setattr(module, "CHUNK_BYTES", size)
        np.testing.assert_equal(all_values(saved(content)), expected)


def test_node_numbers_may_be_far_apart_and_out_of_order(saved):
    lines = with_nodes_far_apart(TEXT).splitlines(keepends=True)
    first = next(k for k, line in enumerate(lines) if line.startswith(b" -1"))
    lines[first : first + 8] = lines[first : first + 8][::-1]
    expected, mesh = ff.read(saved(TEXT)), ff.read(saved(b"".join(lines)))
    assert mesh["original_node_ids"].tolist() == list(range(90000108, 90000100, -1))
    assert np.array_equal(mesh["STRESS"][::-1], expected["STRESS"])
    assert np.array_equal(mesh.get_cell(0).points, expected.get_cell(0).points)


def with_first_displacement(fields):
    return re.sub(rb"(1ALL\n -1.{10}).*", lambda match: match[1] + fields, TEXT, count=1)


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        (b"         NAN        -INF    Infinity", [np.nan, -np.inf, np.inf]),
        (b"-1.#IND0E+0001.#INF0E+0001.50000E+001", [np.nan, np.inf, 15]),
        (b"   -nan(ind) 1.50000-100 1.50000D+02", [np.nan, 1.5e-100, 150]),
        (b"-1.50000E-1201.50000E+120 1.00000E+00", [-1.5e-120, 1.5e120, 1]),
        (b" 1.2345E+001-1.2345E-001        0.25", [12.345, -0.12345, 0.25]),
    ],
)
def test_unusual_numbers(fields, expected, saved):
    np.testing.assert_equal(ff.read(saved(with_first_displacement(fields)), step=0)["DISP"][0], expected)


def test_random_numbers_are_those_that_python_parses():
    rng = np.random.default_rng(0)
    fields = [b"%12.5E" % value for value in rng.normal(size=3000) * 10.0 ** rng.integers(-90, 90, 3000)]
    lines = text.RecordLines(b"".join(b" -1" + field + b"\n" for field in fields), 0)
    ours, expected = lines.floats(lines.starts + 3, 1)[:, 0], np.array([float(field) for field in fields])
    assert np.allclose(ours, expected, 5e-16, 0)
    is_ordinary = np.abs(np.log10(np.abs(expected))) < 15
    assert np.array_equal(ours[is_ordinary], expected[is_ordinary])


def test_older_versions_name_the_material(saved):
    older = re.sub(
        rb"(?m)^( -1.{15}    0)    ([12])$", lambda one: one[1] + [b"AL   ", b"BRASS"][one[2] == b"2"], TYPES
    )
    assert {name: size["cells"] for name, size in ff.groups(ff.read(saved(older))).items()} == {"AL": 6, "BRASS": 6}


def test_a_repeated_result_of_a_steady_state_is_its_imaginary_part(saved):
    mesh = ff.read(saved(TEXT.replace(b"DISP    ", b"FLUX    ").replace(b"DISPI   ", b"FLUX    ")), step=2)
    assert np.array_equal(mesh["FLUXI"], ff.read(saved(TEXT), step=2)["DISPI"])


def test_results_at_nodes_outside_the_mesh_are_told(saved):
    changed = re.sub(rb"(1ALL\n -1).{10}", rb"\1       999", TEXT, count=1)
    with pytest.warns(ff.FrameWarning, match="nodes that its mesh lacks, such as 999"):
        mesh = ff.read(saved(changed), step=0)
    assert np.isnan(mesh["DISP"][:, 0]).tolist() == [True] + [False] * 7


def test_a_missing_element_is_told(saved):
    with pytest.warns(ff.FrameWarning, match="counts 12 elements, and lists 11"):
        ff.read(saved(re.sub(rb" -1        10    1    0    1\n.*\n", b"", TYPES)))


@pytest.mark.parametrize("content", [solved("frd/two-loads.frd").read_bytes(), BINARY], ids=["text", "binary"])
def test_a_running_job_gives_its_whole_steps(content, saved):
    expected = all_values(saved(content))
    starts = [match.start() for match in re.finditer(b"    1PSTEP", content)]
    second = content.rfind(b"    1PSTEP", 0, content.index(b"  100CL  102"))
    cuts = {*np.random.default_rng(1).integers(second, len(content) - 8, 15), *(k for k in starts if k >= second)}
    for cut in cuts:
        with pytest.warns(ff.FrameWarning, match="still running.*one whole step"):
            np.testing.assert_equal(all_values(saved(content[:cut])), expected[:1])


def test_a_job_between_two_increments_gives_them_all(saved):
    with pytest.warns(ff.FrameWarning, match="7 whole steps"):
        assert len(ff.list_steps(saved(TEXT.removesuffix(b" 9999\n")))) == 7


@pytest.mark.parametrize("content", [TYPES, BINARY], ids=["text", "binary"])
def test_a_job_that_has_not_written_its_first_step(content, saved):
    with pytest.warns(ff.FrameWarning, match="Only its mesh"):
        assert "DISP" not in ff.read(saved(content[: content.index(b" -4  STRESS") + 400])).array_names
    for cut in (7, content.index(b"    2C") + 200, content.index(b"    3C") + 75 + 48, content.index(b"    3C") + 200):
        with pytest.raises(ff.FrameError, match="no whole mesh"):
            ff.read(saved(content[:cut]))


def line_of(content, start, after=0):
    return content[: content.index(start)].count(b"\n") + after


@pytest.mark.parametrize(
    ("number", "change", "complaint"),
    [
        (line_of(TYPES, b"    2C", 3), lambda line: line[:16] + b"x" + line[17:], "'2.0x000E\\+00' is no|is no number"),
        (line_of(TYPES, b"    2C", 3), lambda line: line[:30] + b"\n", "not as long"),
        (line_of(TYPES, b"    2C", 3), lambda line: line[:9] + b"1 " + line[11:], "no whole number"),
        (line_of(TYPES, b"    2C", 3), lambda line: line[:22] + b"\0\0\0" + line[25:], "overwritten"),
        (line_of(TYPES, b"    2C", 3), lambda line: b"oops" + line, "stands where a record"),
        (line_of(TYPES, b"    2C"), lambda line: line[:24] + b"%12d" % 88 + line[36:], "counts 88 nodes"),
        (line_of(TYPES, b"    2C"), lambda line: line[:73] + b"7\n", "format is 7"),
        (line_of(TYPES, b"    3C", 1), lambda line: line[:13] + b"   99" + line[18:], "type is not"),
        (line_of(TYPES, b"    3C", 1), lambda line: line[:13] + b"    3" + line[18:], "as many nodes"),
        (line_of(TYPES, b"  100C"), lambda line: line[:14] + b"?" + line[15:], "is no number"),
        (line_of(TYPES, b" -4"), lambda line: line[:2] + b"7" + line[3:], "should start with '-4'"),
        (line_of(TYPES, b"1ALL", 2), lambda line: b" -2" + line[3:], "does not have its 3 values"),
        (line_of(TYPES, b"    1PSTEP"), lambda line: b"garbage\n", "starts no block"),
    ],
)
def test_damage_is_reported_with_its_line(number, change, complaint, saved):
    lines = TYPES.splitlines(keepends=True)
    lines[number] = change(lines[number])
    with pytest.raises(ff.FrameError, match=f"damaged at line {number + 1}: .*({complaint})"):
        ff.read(saved(b"".join(lines)), step=0)


def test_an_element_on_a_node_that_is_not_there(saved):
    with pytest.raises(ff.FrameError, match="element 10 of this block has the node 999"):
        ff.read(saved(TYPES.replace(b" -2       101", b" -2       999")))
    with pytest.raises(ff.FrameError, match="node 101 twice"):
        ff.read(saved(TYPES.replace(b" -1       102", b" -1       101", 1)))


@pytest.mark.parametrize("key", [b"    2C", b"    3C", b"  100C"])
@pytest.mark.parametrize("content", [TYPES, BINARY], ids=["text", "binary"])
def test_a_count_that_the_file_cannot_hold_takes_no_memory(content, key, saved):
    at = content.index(key) + 24
    path = saved(content[:at] + b"%12d" % 2_000_000_000 + content[at + 12 :])
    tracemalloc.start()
    with pytest.raises(ff.FrameError, match="2000000000 records, which the file cannot hold"):
        ff.read(path)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 1e7


@pytest.mark.parametrize(
    "content", [TYPES.decode().encode("utf-16"), b"*NODE\n1, 0, 0, 0\n", TYPES.replace(b"\n", b"\r")]
)
def test_a_file_of_another_kind_is_not_called_damaged(content, saved):
    with pytest.raises(ff.FrameError, match="does not start as CalculiX's results do"):
        ff.read(saved(content))


@pytest.mark.parametrize("content", [TEXT, BINARY], ids=["text", "binary"])
def test_random_damage_never_gives_another_exception(content, saved):
    rng, refusals = np.random.default_rng(2), 0
    for _ in range(60):
        start, length = rng.integers(len(content)), rng.integers(1, 40)
        patch = [b"", rng.bytes(length), b" " * length][rng.integers(3)]
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ff.FrameWarning)
            try:
                ff.read(saved(content[:start] + patch + content[start + length :]), step="all")
            except ff.FrameError:
                refusals += 1
    assert refusals > 15
