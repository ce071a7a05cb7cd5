"""Combinations as people write them, and as spreadsheets save them."""

import numpy as np
import pytest

import femframes as ff
from femframes._operations.sums import as_combinations
from femframes._text import Succession, parse_combinations
from meshes import plate
from references import close
from support import ROOT


def factors_in(text, cases):
    """Each case is 1 at a point of its own, so a sum shows its factors."""
    mesh = plate(1, 1)
    for case, values in zip(cases.split(), np.eye(4)):
        mesh[f"T_{case}"] = values
    return ff.combine(mesh, text)["T"][: len(cases.split())]


@pytest.mark.parametrize(
    ("text", "cases", "factors"),
    [
        ("1.2D+1.6L", "D L", [1.2, 1.6]),
        ("1.2D+1L", "D L", [1.2, 1]),
        ("1.2d + 1.6l", "D L", [1.2, 1.6]),
        ("0.9D-1E", "D E", [0.9, -1]),
        ("1.2D+1E+1L+0.2S", "D E L S", [1.2, 1, 1, 0.2]),
        ("1E+1L", "E L", [1, 1]),
        ("1.0E1+0.3E2", "E1 E2", [1, 0.3]),
        ("1.2D1+1.2D2", "D1 D2", [1.2, 1.2]),
        ("1e-3 G + 2.5E+01*Q", "G Q", [0.001, 25]),
        ("1.35(G1+G2)", "G1 G2", [1.35, 1.35]),
        ("1.35*[G + 0.5(Q - W)]", "G Q W", [1.35, 0.675, -0.675]),
        ("G*1.35 + Q/2", "G Q", [1.35, 0.5]),
        ("1.35 × G + 1.5·0.7·Q", "G Q", [1.35, 1.05]),
        ("1.35 x G + 1.5x0.6 W", "G W", [1.35, 0.9]),
        ("1,35 G + 1,5 Q", "G Q", [1.35, 1.5]),
        ("1,350 G + 0,9 Q", "G Q", [1.35, 0.9]),
        ("G \u2212 1.5\u00a0W", "G W", [1, -1.5]),
        ("G + -1.5 W", "G W", [1, -1.5]),
        ("G + 30% Q + G", "G Q", [2, 0.3]),
        ("1.35 G\n- 1.5 W", "G W", [1.35, -1.5]),
        ("1.35 DEAD + 1.5 Live", "Dead live", [1.35, 1.5]),
        ("=1.35*G+1.5*Q  # from the sheet", "G Q", [1.35, 1.5]),
        ("g + 2 G", "g G", [1, 2]),
    ],
)
def test_formulas(text, cases, factors):
    close(factors_in(text, cases), factors)


@pytest.mark.parametrize(
    ("text", "cases", "message"),
    [
        ("1,350 G", "G Q", "ambiguous. Write 1.350 or 1350"),
        ("1e-1 L", "e L", "may be one number"),
        ("G +- W", "G W", "may be a minus or both signs"),
        ("G + Snow", "G Q", "'Snow'.*cases 'G', 'Q'"),
        ("1.35(G + Q", "G Q", "not understood at its end"),
        ("G * Q", "G Q", "not understood"),
        ("G + 1.5", "G Q", "not understood"),
        ("G 1.5 Q", "G Q", "not understood"),
        ("G/0", "G Q", "divides by zero"),
        ("(" * 400 + "G" + ")" * 400, "G Q", "not understood"),
    ],
    ids=lambda text: text[:12],
)
def test_what_has_no_one_reading_is_refused(text, cases, message):
    with pytest.raises(ff.FrameError, match=message):
        factors_in(text, cases)


def as_rows(found):
    return {one.name: {term.array: term.coefficient for term in one.terms} for one in found.members}


def test_several_combinations():
    text = """
        # persistent
        ULS 1 = 1.35 G +
                1.5 Q
        quake: G ± (X ± 0.3 Y); -G;
    """
    assert as_rows(parse_combinations(text, Succession("input", 1))) == {
        "ULS 1": {"G": 1.35, "Q": 1.5},
        "quake (++)": {"G": 1, "X": 1, "Y": 0.3},
        "quake (+-)": {"G": 1, "X": 1, "Y": -0.3},
        "quake (-+)": {"G": 1, "X": -1, "Y": -0.3},
        "quake (--)": {"G": 1, "X": -1, "Y": 0.3},
        "-G": {"G": -1},
    }
    with pytest.raises(ff.FrameError, match="may go on from the one before"):
        parse_combinations("1.35 G\n+ 1.5 Q", Succession("input", 1))


TABLE = {"ULS": {"G": 1.35, "Q": 1.5}, "Böe": {"G": 1, "W": -1.5}}


def table_in(tmp_path, text, encoding="utf-8"):
    (tmp_path / "factors.csv").write_bytes(text.encode(encoding))
    return tmp_path / "factors.csv"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "Name,G,Q,W\nULS,1.35,1.5,\nBöe,1,0,-1.5\n",
        ";G;Q;W\r\nULS;1,35;1,5;\r\nBöe;1;-;-1,5\r\n",
        'Load combinations,,,\n,,,\nName,G,Q,W\nULS,"1,35","1,5",\n,,,\nBöe,1,,"-1,5"\n',
        "Hall 3, 2nd floor\n\n\tNo.\tName\tG (dead)\tQ\tW\tRemark\n\t1\tULS\t135%\t1.5\n\t2\tBöe\t1\t\t-1.5\tuplift\n",
        "sep=|\rName|G|Q|W\rULS|1.35|1.5|\rBöe|1.00||-1.5\rChecked by JB\r",
        "Name G Q W\nULS 1.35 1.5 0\nBöe 1 0 -1.5",
        "# Hall 3\r\nULS = 1,35 G + 1,5 Q\r\n\r\nBöe = G - 1,5 W  # uplift\r\n",
    ],
    ids=range(7),
)
def test_tables_as_spreadsheets_save_them(tmp_path, text, encoding):
    assert as_rows(as_combinations(table_in(tmp_path, text, encoding))) == TABLE


@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
def test_workbooks_that_libreoffice_saved(suffix):
    assert as_rows(as_combinations(ROOT / "tests" / "data" / f"factors.{suffix}")) == TABLE


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Name,G,Q\nULS,1,35,1,5\n", "cell D2: '1' has no case above it"),
        ("Name;G;Q\nULS;1,35;01. Mai\nSLS;1;1\n", "cell C2: '01. Mai' is no factor"),
        ("Name;G;Q\nULS;1,35;01. Mai\n", "cell C2: '01. Mai' is no factor"),
        ('Name,G,Q\nULS,"1,350",1.5\n', "cell B2: .* may set off thousands"),
        ("Name,G,G\nULS,1,1\n", "cell C1: The case 'G' has a column already"),
        ("Name,G,Snow\nULS,1,1\n", "cell C1: There is no case .*'Snow'.*cases 'G', 'Q'"),
        ("Name,G,Q\na,1,1\nb,1,2\nTotal,2,3\n", "cell A4: .* sum of those above"),
        ("Name,G,Q\nULS,#REF!,1\nSLS,1,1\n", "cell B2: '#REF!' is no factor"),
        ("Name,G,Q (live)\nULS,1,(1.5)\n", r"cell C2: '\(1.5\)' is no factor"),
        ("Name,input 0,input 1\nULS,1,x\n", "cell C2: 'x' is no factor"),
        ("1,2\n3,4\n", "no table of factors"),
        ("", "no table of factors"),
        ("PK\x03\x04 cut short", "damaged"),
    ],
)
def test_an_ambiguous_table_names_the_cell(tmp_path, text, message):
    mesh = plate(1, 1)
    mesh["T_G"], mesh["T_Q"] = np.eye(4)[:2]
    with pytest.raises(ff.FrameError, match=message):
        ff.extremes(mesh, table_in(tmp_path, text))
