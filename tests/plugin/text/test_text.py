"""Frames, regions and numbers as people type them."""

import re

import pytest

import femframes as ff
from femframes._text.frames import parse_frame, parse_region
from femframes._text.values import coefficient, numbers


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
        ("shell twist=45", ff.Shell(twist=45)),
        ("shell fibre twist='ply angle'", ff.Shell("fibre", twist="ply angle")),
        ("shell angles=alpha", ff.Shell.from_angles("alpha")),
        ("shell nastran twist=-30", ff.Intrinsic("bisector", -30)),
        ("shell of=calculix", ff.Shell.of_solver("calculix")),
        ("intrinsic side twist=theta", ff.Intrinsic("side", "theta")),
        ("beam z=vecxz", ff.Beam(z="vecxz")),
        ("cylindrical on_axis=1,0,0", ff.Cylindrical(on_axis=(1, 0, 0))),
        ("centreline 0,0,0,1,0,0,2,1,0", ff.Centreline([(0, 0, 0), (1, 0, 0), (2, 1, 0)])),
        ("wall", ff.Wall()),
        ("wall origin=1,2,3 axis=0,1,0", ff.Wall(ff.Cylindrical((1, 2, 3), (0, 1, 0)))),
        ("following U", ff.Following(ff.Global(), "U")),
        ("shell twist=9 following=U points_are=deformed", ff.Following(ff.Shell(twist=9), "U", deformed=True)),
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
        (parse_frame, "shell 45", "shell twist=45"),
        (parse_frame, "cylindrical fit axis=0,0,1", "only one"),
        (parse_frame, "centreline 1,2,3,4", "x, y and z"),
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


@pytest.mark.parametrize(
    ("parse", "text", "meaning", "said"),
    [
        (parse_frame, "cartesian 22,5", ff.Cartesian.from_angles(22, 5), "22 and 5"),
        (parse_frame, "shell angles=-7,25", ff.Shell.from_angles(-7, 25), "-7 and 25"),
        (parse_frame, "cylindrical origin=1,000,2", ff.Cylindrical((1, 0, 2)), "1 and 0 and 2"),
        (parse_region, "ids=1,000-2,000", ff.Region(ids=[1, 0, 1, 2, 0]), "1 and 0-2 and 0"),
        (parse_region, "point_ids=12,500", ff.Region(point_ids=[12, 500]), "12 and 500"),
        (lambda text: numbers(text, "time"), "1,5", [1, 5], "1 and 5"),
        (lambda text: numbers(text, "frequency"), "1,250.5", [1, 250.5], "1 and 250.5"),
    ],
)
def test_what_can_be_read_two_ways_keeps_its_meaning_and_says_so(parse, text, meaning, said):
    with pytest.warns(ff.FrameWarning, match=f"items: {said}\\.") as caught:
        assert parse(text) == meaning
    typed, advised = re.findall("'(.*?)'", str(caught[0].message))
    assert parse(text.replace(typed, advised)) == meaning


@pytest.mark.parametrize("text", ["cartesian 30,0", "cartesian 30,20,10", "cartesian 22,5; 0", "cartesian x=1,5"])
def test_what_can_be_read_one_way_is_silent(text):
    assert isinstance(parse_frame(text), ff.Cartesian)
    assert parse_region("ids=0-99,120 array=a values=1,2") == ff.Region([*range(100), 120], array="a", values=[1, 2])
