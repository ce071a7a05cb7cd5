"""Frames, regions and numbers as people type them."""

import pytest

import femframes as ff
from femframes._text.frames import parse_frame, parse_region
from femframes._text.values import coefficient


@pytest.mark.parametrize(
    ("text", "frame"),
    [
        ("\ufeff GLOBAL ", ff.Global()),
        ("cylindrical origin=1,2,3 axis=0 1 0 convention=Aster", ff.Cylindrical((1, 2, 3), (0, 1, 0), "aster")),
        (
            "Cylindrical(origin=(1, 2, 3), axis=[0, 1, 0], on_axis='nan')",
            ff.Cylindrical((1, 2, 3), (0, 1, 0), on_axis="nan"),
        ),
        ("cylindrical origin = 1,5; −2,5; 1D3", ff.Cylindrical((1.5, -2.5, 1000))),
        ("cylindrical angles=0,-45 convention=material", ff.Cylindrical.from_angles(0, -45, convention="material")),
        ("cartesian\xa030°", ff.Cartesian.from_angles(30)),
        ("cartesian x=0,1", ff.Cartesian.from_vectors((0, 1))),
        ("shell 0,0,1 fallback=1,0,0", ff.Shell((0, 0, 1), (1, 0, 0))),
        ("Shell((0, 0, 1))", ff.Shell((0, 0, 1))),
        ("shell along=hoop axis=1,0,0", ff.Shell.along(ff.Cylindrical(axis=(1, 0, 0)), 1)),
        ("beam: twist=-22.5", ff.Beam(-22.5)),
        ("pipe generator=0,0,1", ff.Pipe((0, 0, 1))),
        ('FromArrays x="fibre y=1" y=cross fibre', ff.FromArrays("fibre y=1", "cross fibre")),
    ],
)
def test_frames(text, frame):
    assert parse_frame(text) == frame


@pytest.mark.parametrize(
    ("text", "region"),
    [
        ("All", ff.Region()),
        ("group = âme centrale, dimension=2", ff.Region(group="âme centrale", dimension=2)),
        ("array=MaterialIDs values=1, 2", ff.Region(array="MaterialIDs", values=[1, 2])),
        ("block='a=b' ids=0 - 2, 7", ff.Region(block="a=b", ids=[0, 1, 2, 7])),
    ],
)
def test_regions(text, region):
    assert parse_region(text) == region


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("2", 2),
        ("−1.5e3", -1500),
        ("2j", 2j),
        ("-i", -1j),
        ("1 + 2i", 1 + 2j),
        ("1e-3-2*J", 0.001 - 2j),
        ("(1, 2)", 1 + 2j),
        ("2@90°", 2j),
        ("1.5D0", 1.5),
    ],
)
def test_coefficients(text, value):
    assert coefficient(text) == value


@pytest.mark.parametrize(
    ("parse", "text", "message"),
    [
        (parse_frame, "conical", "unknown.*'cylindrical'"),
        (parse_frame, "beam angle=3", "no setting 'angle'.*'twist'"),
        (parse_frame, "beam twist=22,5", "not one number"),
        (parse_frame, "shell 0,5 1 0", "ambiguous"),
        (parse_frame, "shell 0,5, 1", "ambiguous"),
        (parse_frame, "shell 1,0,0 direction=0,1,0", "twice"),
        (parse_frame, "shell 1,0,0 angles=30", "only one"),
        (parse_frame, "shell __import__('os').getpid()", "not made of numbers"),
        (parse_frame, "cartesian nan", "not made of numbers"),
        (parse_frame, "pipe", "generator"),
        (parse_region, "WEB", "key=value"),
        (parse_region, "ids=5-2", "0-99"),
        (parse_region, "ids=0-99999999999999", "would need"),
        (coefficient, "1,5", "1.5, 1\\+2j"),
        (coefficient, "(1,5)", "not understood"),
        (coefficient, "2**3", "not understood"),
    ],
)
def test_what_is_unclear_is_refused(parse, text, message):
    with pytest.raises(ff.FrameError, match=message):
        parse(text)
