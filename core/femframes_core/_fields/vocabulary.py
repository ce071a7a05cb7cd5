"""The words by which arrays are named. Each idea has one list here, which every question about a name shares.

A name is split into lower-case words first, so `CauchyStress_2` and `CAUCHY_STRESS` both read "cauchy stress".
"""

from __future__ import annotations

import re
from functools import lru_cache

_GREEK = str.maketrans({"\u03c3": " sigma ", "\u03c4": " tau ", "\u03b5": " epsilon ", "\u03b3": " gamma "})
# Digits are dropped from names, but these tell two stresses apart.
_PIOLA = (
    (re.compile(r"(?i)(?<![a-z])pk[ _-]?(1(?!\d)|i(?![a-z]))|1(st)?[ _-]?p(k|iola)"), " first piola "),
    (re.compile(r"(?i)(?<![a-z])pk[ _-]?(2(?!\d)|ii(?![a-z]))|2(nd)?[ _-]?p(k|iola)"), " second piola "),
)


@lru_cache(maxsize=4096)
def words_of(name: str) -> str:
    for pattern, words in _PIOLA:
        name = pattern.sub(words, name)
    return " ".join(re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", name.translate(_GREEK))).lower()


class Words:
    """The ways to say one thing. Each argument lists regular expressions, parted by commas.

    ``whole`` must match whole words, ``stems`` may be inside a word, and ``first`` and ``last`` must be the whole
    words that the name begins or ends with. ``a | b`` has the ways of both.
    """

    def __init__(self, whole: str = "", *, stems: str = "", first: str = "", last: str = "") -> None:
        lists = ((whole, r"\b(?:{})\b"), (stems, "{}"), (first, r"^(?:{})\b"), (last, r"\b(?:{})$"))
        self.pattern = "|".join(form.format(text.replace(", ", "|")) for text, form in lists if text)

    def __or__(self, other: Words) -> Words:
        return Words(stems=f"{self.pattern}|{other.pattern}")

    def place_in(self, name: str) -> int | None:
        """Where the name first says it."""
        match = re.search(self.pattern, words_of(name))
        return None if match is None else match.start()

    def are_in(self, name: str) -> bool:
        return self.place_in(name) is not None

    def cut_from(self, name: str) -> str:
        return re.sub(self.pattern, "", words_of(name))


# Tensors. A symbol says less than a word does: S may be a saturation, and E an electric field or a modulus.

STRESS = Words("sig, sigma, sigm, sief, piola", stems="stress, spannung, contrainte")
STRAIN = Words("eps, epsilon, epsi", stems="(?<!con)strain, dehnung")
TENSOR = STRESS | STRAIN | Words("tensor")
GRADIENT = Words(stems="grad, jacobian")
STRESS_SYMBOL = Words(first="s")
_SYMBOL_OF_PART = Words(first="pe, ee, ie, ce, the, ve, er, ep(el|pl|cr|th)")  # those of Abaqus, then Ansys's
STRAIN_SYMBOL = Words(first="e, le, ne, epto") | _SYMBOL_OF_PART

# Three columns of these are a tensor's diagonal, and no vector.
MATERIAL_TENSOR = Words(last="conductivity, permeability, permittivity, diffusivity, stiffness, inertia")
# Several columns of one normal component are its values at several layers or points.
NORMAL_COMPONENT = Words(last="(s|e|sig|sigma|eps|stress|strain)?(xx|yy|zz)")
RESULTANTS = Words("resultants?")
# Such a matrix turns on one side only, and nothing says whether its rows or its columns are the directions.
SET_OF_DIRECTIONS = Words("directions, eigen ?vectors, axes, triads?, basis")
MAY_BE_QUATERNION = Words(last="orientations?")

# Strains that are not the whole strain of the displacement.
PART_OF_STRAIN = Words(r"incr\w*, el, pl, p", stems="elastic, plastic, creep, therm, eigen") | _SYMBOL_OF_PART

OF_REFERENCE_SHAPE = Words(
    "(second|nd) (piola|pk), spk, biot (stress|strain), right (cauchy|stretch), gl strain, epsg",
    stems="green(?<!cauchy green), (?<!left )cauchy green, lagrang",
)
OF_CURRENT_SHAPE = Words("true, left, spatial", stems="cauchy, almansi, euler")
OF_BOTH_SHAPES = Words("(first|st) (piola|pk), nominal stress, def(ormation)? ?grad(ient)?", first="f$")

# Vectors

DISPLACEMENT = Words("displ?, depl, u, uh", stems="displacement, d.placement, verschiebung, deflection")
ROTATION = Words("rot, rotations?, ur")
VELOCITY = Words("velocity, velocities, vel, velo, vite")
ACCELERATION = Words("accelerations?, accel, acce?")
MOMENT = Words("moments?, torques?, rm, cm")
REACTION = Words("reactions?, reac, rf, rm")
FORCE = Words("forc, cf", stems="force") | REACTION | MOMENT
FLUX = Words("hfl, tractions?", stems="flux")
DIRECTION = Words("vectors?, vec, directions?, dirs?, axis, axes, normals?, tractions?, eigenvectors?")
FIBRE = Words("fib(re|er)s?")

# What a solver solves for, or applies: with six columns these are translations and rotations, and no tensor.
MOTION = DISPLACEMENT | VELOCITY | ACCELERATION | REACTION | Words("dofs?, modes?, loads?")
# These may be the displacement, where nothing is called that.
SOLUTION = Words("solution, sol, deformation, mode, eigen ?vector", first="d$")
SECTION_FORCES = Words("forces?, moments?, resultants?, efge, dege, curvatures?")

# A mirror turns these the other way.
MAGNETIC = Words(
    "mag(netic)? (field|flux|induction|intensity), magneti[sz]ation, remanen(ce|t flux), [bh] ?field, em[bh], emfbi?"
)
AXIAL = ROTATION | MOMENT | MAGNETIC | Words("vorticity, curl, angular, omega, omg, spin")

# The directions of a wall, where that is the whole name.
WALL_DIRECTION = Words(first="(hoop|circumferential|radial|axial|meridional|through( thickness)?)$")
_OTHER_VECTOR = WALL_DIRECTION | Words(
    "v, f, translations?, deformations?, tangents?, binormals?, current, curr, (electric|e) field, emfei?",
    stems="grad, momentum, gravity",
    first="[xyz]$",
)
VECTOR = DIRECTION | MOTION | FORCE | FLUX | AXIAL | FIBRE | _OTHER_VECTOR

# Vectors that belong to the model, whatever the load.
MODEL_DIRECTION = WALL_DIRECTION | Words(
    last="normals?, tangents?, fib(re|er)s?, directions?, dir, orientation, axis, axes", first="vecxz, rep ?lo(cal)?"
)
AXES = DIRECTION | FIBRE | Words("local, loc, basis, frame, triad, orientation, e")

# Scalars

TEMPERATURE = Words("temperatures?, temp, nd ?temp, nt")
PRESSURE = Words("pressures?, pres, por")
TEMPERATURE_SYMBOL, PRESSURE_SYMBOL = Words(first="t"), Words(first="p")

PRINCIPAL = Words("prin, eig, eig(en)? ?val(ue)?s?, invariants?, inva", stems="princ", last="eigen")
ASTER_EQUIVALENTS = Words("sieq, epeq, epmq")  # which hold principal values and their directions among the rest
# Each is one number for a whole vector or tensor, and is the same under the opposite load.
_YIELD_MEASURE = Words("vmis, peeq", stems="mises, tresca")
MISES = Words("vmis, vm, svm, seqv, seq, eqv, equiv(alent)?", stems="mises")
TRESCA = Words("sint", stems="tresca")
NORM = Words("norm, usum, umag")
_OTHER_SIZE = Words("peeq, eff(ective)? plast(ic)?, max(imum)? shear, (sigma|sig|stress|strain) eq, total deformation")
SIZE = MISES | TRESCA | NORM | _OTHER_SIZE
SIGNED = Words("sg, signed")
ENERGY = Words("energy, energies, ener, enel, epot, ecin, etot, sed")
ERROR = Words("h?errori?, erre?, erme")
_INTERNAL_VARIABLES = Words("vari, sdv, uvarm, (state|internal|history) var(iable)?s?")
STATE = _INTERNAL_VARIABLES | Words("damage, safety, triax(iality)?, lode, failure, utili[sz]ation, fos")

# Several columns of these are the values at several layers or points.
_CONTENTS = Words(last="concentrations?, saturations?, fractions?, species, porosity")
ALWAYS_SCALAR = _YIELD_MEASURE | ENERGY | _INTERNAL_VARIABLES | _CONTENTS | Words(last="temperatures?, thickness")
# So they usually are of these. But a pressure may be a traction, damage a tensor, and "temp" temporary.
_AMOUNT = Words(last="density, mass, volume, area, concentrations?, fractions?, species, saturations?, porosity")
USUALLY_SCALAR = SIZE | TEMPERATURE | PRESSURE | STATE | _AMOUNT | Words(last="frequency, frequencies")

# Taken component by component, so the columns no longer turn together.
AMPLITUDE = Words("amplitude, magnitude, mag, abs, rms")
EXTREME = Words("max, min, maximum, minimum, envelope, smax, smin, (?<!at )phase")
SPREAD = Words("peak, range, std, variance")

# What describes the mesh or the material. Several columns of the first list are never a vector.
_PLACES = "coord(inate)?s?, positions?, centroids?"
_LABELS = f"{_PLACES}, colou?rs?, rgba?, angles?, ids?, weights, sizes?, ratios?, modulus, moduli"
POSITION = Words(last=f"{_PLACES}, cent(er|re)s?")
ORIENTATION = Words("euler, quaternions?")
NOT_IN_SPACE = Words("t ?coords?, texture, uv, barycentric, parametric, natural, isoparametric")
NO_DIRECTION = ORIENTATION | Words(
    f"{_LABELS}, hsv, t ?coords?, texture, uv, points, cent(er|re)s?, barycentric, parametric, index, indices, "
    "bounds, spacing, scales?"
)
PROPERTY = Words(
    last=f"{_LABELS}, thickness, thick, epais(seur)?, density, rho, mass, young, poisson, nu, materials?, mat, area, "
    "volume, length, radius, quality, jacobian, ply, layer, theta, labels?, parts?, regions?, tags?",
    first="(angle|thickness)(?! (change|strain|stress))",
)
# These are properties, though they name a stress, a strain or a temperature.
MATERIAL_LIMIT = Words(
    "(yield|proof|allowable|admissible) (stress|strain|limit)|(sigma|sig) (yield|allow(able)?), strength, "
    "(ref|reference|melting|stress free) temp(erature)?"
)
# After one of these, a number counts something other than axes.
SERIES = Words(
    last="mode, case, lc, step, set, layer, ply, level, time, t, inc, iter, point, ip, gp, harmonic, order, n"
)
