import pytest

from femframes_core._fields import recognise


@pytest.mark.parametrize(
    ("name", "columns", "title", "names"),
    [
        ("a", "SIXX SIYY SIZZ SIXY SIXZ SIYZ", "symmetric tensor", None),
        ("a", "xx yy zz xy yz zx Mises Min", "symmetric tensor", "XX YY ZZ XY YZ XZ Mises Min"),
        ("a", "S11 S22 S33 S12 S13 S23", "symmetric tensor", "SXX SYY SZZ SXY SXZ SYZ"),
        ("a", "EPXX EPYY EPZZ EPXY", "plane symmetric tensor", None),
        ("a", "EXX EYY EXY", "plane symmetric tensor", None),
        ("a", "XX YX ZX XY YY ZY XZ YZ ZZ", "full tensor", None),
        ("a", "DX DY LAGS_C LAGS_F1", "plane vector", None),
        ("a", "DX DY DZ DRX DRY DRZ UI2 VI2 UI3", "vector + axial vector", None),
        ("a", "PRES DX DY DZ", "vector", None),
        ("a", "FLUX FLUY FLUZ", "vector", None),
        ("a", "FLUXX FLUXY FLUXZ", "vector", None),
        ("a", "SX SY SZ SXY SYZ SXZ", "symmetric tensor", "SXX SYY SZZ SXY SYZ SXZ"),
        ("a", "NX NY NXY MX MY MXY QX QY", "shell resultants", "NXX NYY NXY MXX MYY MXY QX QY"),
        ("a", "0 1 2", "vector", "X Y Z"),
        ("EigenMode_1", 3, "vector", "X Y Z"),
        ("Displacement at points", 3, "vector", "X Y Z"),
        ("a", "D1 D2 D3", "vector", "DX DY DZ"),
        ("a", "NXX NYY NXY MXX MYY MXY QX QY", "shell resultants", None),
        ("a", "EXX EYY EXY KXX KYY KXY GAX GAY", "shell resultants", None),
        ("a", "N VY VZ MT MFY MFZ", "beam forces", "FX FY FZ MX MY MZ"),
        ("principal stress", "X Y Z", "vector", None),
        ("U", 2, "plane vector", "X Y"),
        ("momentum", 3, "vector", "X Y Z"),
        ("Rotation", 3, "axial vector", "X Y Z"),
        ("principal_stress_vector_1", 3, "vector", "X Y Z"),
        ("sigma", 4, "plane symmetric tensor", "XX YY ZZ XY"),
        ("sigma", 6, "symmetric tensor", "XX YY ZZ XY YZ XZ"),
        ("gradient", 9, "full tensor", "XX XY XZ YX YY YZ ZX ZY ZZ"),
    ],
)
def test_understood(name, columns, title, names):
    components = None if isinstance(columns, int) else tuple(columns.split())
    layout = recognise(name, len(components) if components else columns, components).layout
    assert (layout.title, " ".join(layout.names())) == (title, names or columns)


def test_padding_is_ignored():
    assert recognise("a", 3, ("DX      ", " dy", "DZ\0")).layout.title == "vector"


@pytest.mark.parametrize(
    ("name", "columns", "doubtful"),
    [
        ("a", "VMIS TRESCA PRIN_1 PRIN_2 PRIN_3", False),
        ("a", "Min Mid Max", False),
        ("a", "SN SVY SVZ SMT SMFY SMFZ", False),
        ("a", "V1 V2 V3", False),
        ("a", "S1 S2 S3", False),
        ("a", "SIXX SIYY SIZZ", True),
        ("a", "XX XY XZ", True),
        ("a", "SX SY SZ TXY TYZ TXZ", True),
        ("a", "SX SY SZ", True),
        ("a", "1 2 3 4 5 6", True),
        ("a", "U V W", True),
        ("displacement", "T1 T2 T3 R1 R2 R3", True),
        ("a", "TAUXX TAUYY TAUZZ TAUXY TAUXZ", True),
        ("principal strain", 3, False),
        ("PrincipalStresses", 3, False),
        ("RGB", 3, False),
        ("vertex_colors", 4, False),
        ("Texture Coordinates", 2, False),
        ("eigenvalues", 3, False),
        ("stress", 3, True),
        ("displacement", 6, True),
        ("a", 5, False),
    ],
)
def test_not_taken_for_a_vector(name, columns, doubtful):
    components = None if isinstance(columns, int) else tuple(columns.split())
    meaning = recognise(name, len(components) if components else columns, components)
    assert (meaning.is_directional, meaning.doubtful) == (False, doubtful)
