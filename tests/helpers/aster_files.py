"""MED files laid out as code_aster writes them, made with h5py alone."""

import h5py
import numpy as np

SQUARE = np.array([[0.0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]])
STRESS = "SIXX SIYY SIZZ SIXY SIXZ SIYZ"
_G = 3**-0.5
_CUBE = np.array([[x, y, z] for z in (-1, 1) for x, y in ((-1, -1), (-1, 1), (1, 1), (1, -1))])
# The MED code, the reference cell, and the Gauss points.
KINDS = {
    "SE2": (102, [[-1], [1]], [[_G], [-_G]]),
    "SE3": (103, [[-1], [1], [0]], [[_G], [-_G]]),
    "TR3": (203, [[0, 0], [1, 0], [0, 1]], [[1 / 3, 1 / 3]]),
    "QU4": (204, [[-1, -1], [1, -1], [1, 1], [-1, 1]], [[-_G, -_G], [_G, -_G], [_G, _G], [-_G, _G]]),
    "HE8": (308, _CUBE, _G * _CUBE),
}
_NO_STEP = f"{-1:020d}{-1:020d}"


def strip(count):
    """The points and the quadrangles of a row of unit squares along X."""
    points = [[x, y, 0.0] for x in range(count + 1) for y in (0, 1)]
    return np.array(points), {"QU4": [[2 * k, 2 * k + 2, 2 * k + 3, 2 * k + 1] for k in range(count)]}


def _marked(node, **attributes):
    node.attrs.update({key: np.bytes_(one) if isinstance(one, str) else one for key, one in attributes.items()})
    return node


def _table(group, name, rows):
    _marked(group.create_dataset(name, data=np.asarray(rows).T.ravel()), NBR=len(rows))


class AsterFile:
    """To be filled in a `with` block. ``cells`` gives the nodes, from 0, of each MED type."""

    def __init__(self, path, points, cells):
        self.path, self._cells, self.file = path, cells, h5py.File(path, "w")
        _marked(self.file.create_group("INFOS_GENERALES"), MAJ=3, MIN=3, REL=1)
        mesh = _marked(self.file.create_group("ENS_MAA/M"), TYP=0, REP=0, ESP=3, DIM=3)
        self._state = _marked(mesh.create_group(_NO_STEP), NDT=-1, NOR=-1)
        _table(self._state, "NOE/COO", np.asarray(points, float))
        for kind, nodes in cells.items():
            _table(self._state, f"MAI/{kind}/NOD", np.asarray(nodes) + 1)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.file.close()

    def field(self, name, components, entity, values, step=(1, 0.0), cells=None, rule=""):
        """``values`` go by item, then by anything, then by component. ``cells`` is a profile."""
        names, values, (number, time) = components.split(), np.asarray(values), step
        values = values.reshape(len(values), -1, len(names)).astype(float)
        field = self.file.require_group(f"CHA/{name}")
        _marked(field, MAI="M", NCO=len(names), TYP=6, NOM="".join(one.ljust(16) for one in names))
        holder = _marked(field.require_group(f"{number:020d}{number:020d}"), NDT=number, NOR=number, PDT=float(time))
        profile = "MED_NO_PROFILE_INTERNAL" if cells is None else f"PROFIL__{'_'.join(map(str, cells))}"
        if cells is not None and f"PROFILS/{profile}" not in self.file:
            _table(self.file, f"PROFILS/{profile}/PFL", np.asarray(cells) + 1)
        stored = _marked(holder.create_group(f"{entity}/{profile}"), GAU=rule, NBR=len(values), NGA=values.shape[1])
        stored["CO"] = values.reshape(-1, len(names)).T.ravel()

    def gauss(self, name, components, kind, values, **options):
        """With one value at each Gauss point."""
        rule = self._rule(f"{kind}_____FPG", kind)
        self.field(name, components, f"MAI.{kind}", values, rule=rule, **options)

    def shells(self, name, components, kind, values, thickness, offset=0.0, **options):
        """``values`` go by cell, Gauss point, level and component. One level makes a grid."""
        count = np.shape(values)[2]
        heights = [-1 + (2 * (k // 3) + k % 3) / (count // 3) for k in range(count)] if count > 1 else [0.0]
        section = f"SECT_SHELL{max(count // 3, 1):4d}C {count:4d}P"
        scale = {"SCALE": np.broadcast_arrays(thickness, offset, np.empty(len(self._cells[kind])))[:2]}
        self._structure("SP_SHELL", kind, section, np.c_[heights], scale, name, components, values, options)

    def pipes(self, name, components, values, radii, twist, **options):
        """``values`` go by cell, Gauss point, level, sector and component."""
        (_, _, levels, around, _), count = np.shape(values), len(self._cells["SE3"])
        angles = -np.linspace(0, 2 * np.pi, around) - np.pi / 2
        places = np.linspace(0.5, 1, levels)[:, None, None] * np.c_[np.cos(angles), np.sin(angles)]
        attributes = {"SCALE": np.tile(radii, (count, 1)).T, "ANGLE": np.full((3, count), np.radians(twist))}
        section = f"SECT_PIPE {levels // 2:4d}C {around // 2:4d}S"
        self._structure(
            "SP_PIPE ", "SE3", section, places.reshape(-1, 2), attributes, name, components, values, options
        )

    def fibres(self, name, components, values, places, twist, **options):
        attributes = {"ANGLE": np.full((1, len(self._cells["SE2"])), np.radians(twist))}
        section = f"SECT_BEAM {len(places):10d}"
        self._structure("SP_BEAM ", "SE2", section, places, attributes, name, components, values, options)

    def _rule(self, name, kind, section=""):
        code, nodes, points = KINDS[kind]
        if f"GAUSS/{name}" not in self.file:
            rule = _marked(self.file.create_group(f"GAUSS/{name}"), GEO=code, NBR=len(points), NOM=section)
            rule["GAU"], rule["VAL"] = np.transpose(points).ravel(), np.ones(len(points))
            if not section:
                rule["COO"] = np.transpose(nodes).ravel().astype(float)
        return name

    def _structure(self, family, kind, section, places, attributes, name, components, values, options):
        model = family + kind
        for support, points in ((f"{model}_", KINDS[kind][1]), (section, places)):
            if f"ENS_SUP_MAA/{support}" not in self.file:
                _table(self.file, f"ENS_SUP_MAA/{support}/{_NO_STEP}/NOE/COO", np.asarray(points, float))
        if f"STRUCT/{model}" not in self.file:
            _marked(self.file.create_group(f"STRUCT/{model}"), GEO=KINDS[kind][0], NOM=f"{model}_")
            _table(self._state, f"STR/{model}/NOD", np.asarray(self._cells[kind]) + 1)
            for key, columns in attributes.items():
                _table(self._state, f"STR/{model}/VARATR/{key}", np.transpose(columns).astype(float))
        rule = self._rule(f"{kind}_____FPG_________{len(places)}______{section}", kind, section)
        self.field(name, components, f"STR.{model}", values, rule=rule, **options)


def write_manual_samples(folder):
    """The files that docs/code-aster.md reads: a tank of two plies under pressure, and two Fourier modes."""
    angle, z = np.meshgrid(np.arange(12) * np.pi / 6, [0.0, 1], indexing="ij")
    points = np.c_[np.cos(angle).ravel(), np.sin(angle).ravel(), z.ravel()]
    quads = (2 * np.arange(12)[:, None] + [0, 2, 3, 1]) % 24
    with AsterFile(folder / "tank.rmed", points, {"QU4": quads}) as file:
        file.shells("PRESSURESIEF_ELGA", STRESS, "QU4", np.broadcast_to([50.0, 100, 0, 0, 0, 0], (12, 4, 6, 6)), 0.01)
    with AsterFile(folder / "fourier.rmed", *strip(2)) as file:
        for number, amplitudes in enumerate(([0, 1, 0], [1, 0, 1]), 1):
            file.field("FOURIER_DEPL", "DX DY DZ", "NOE", np.tile(amplitudes, (6, 1)), step=(number, 999.999))
