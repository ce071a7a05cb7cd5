"""Options that several commands share: the frame, and the steps."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from vtkmodules.vtkCommonDataModel import vtkDataObject

from femframes_core import Frame, FrameError
from femframes_core._frames import FORMS, Setting
from femframes_core._mesh import Level

from .._fields import SOLVERS
from .._files import FileName, StepSeries, choose_steps
from .._operations.conversion import from_solver
from .._operations.elements import at_level
from .._text import FRAME_WORDS, all_numbers, parse_frame, parse_regions

_SETTINGS: dict[str, dict[Setting, None]] = {}  # those that each flag stands for
for _setting in (setting for form in FORMS if form.word for setting in form.settings):
    _SETTINGS.setdefault(_setting.key, {})[_setting] = None
_STEP_OPTIONS = {
    "step": "indices, from 0; -1 is the last",
    "order": "order numbers",
    "mode": "mode numbers",
    "time": "times",
    "frequency": "frequencies",
}


def add_frame_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("frame")
    group.add_argument("--frame", help=f"{', '.join(FRAME_WORDS)}; settings may follow, as in 'cylindrical axis=0,1,0'")
    for key, settings in _SETTINGS.items():
        many = any(isinstance(one.default, tuple) for one in settings)
        text = " Or: ".join(one.help for one in settings)
        count = "*" if key == "fit" else "+" if many else 1
        group.add_argument(f"--{key.replace('_', '-')}", nargs=count, metavar="V", help=text)
    group.add_argument(
        "--region",
        nargs=2,
        action="append",
        metavar=("REGION", "FRAME"),
        help="a frame for one region, as in --region group=WEB 'shell 0,0,1'; later ones win, over --frame too",
    )


def chosen_frame(options: Namespace) -> Frame | None:
    settings = {key: " ".join(getattr(options, key)) or "all" for key in _SETTINGS if getattr(options, key) is not None}
    if settings and not options.frame:
        raise FrameError(f"--{next(iter(settings)).replace('_', '-')} is a setting of a frame. Give --frame too.")
    frame = parse_frame(options.frame, settings) if options.frame else None
    return parse_regions(options.region, "--region", frame) if options.region else frame


def add_step_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("steps")
    choices = group.add_mutually_exclusive_group()
    for key, text in _STEP_OPTIONS.items():
        choices.add_argument(f"--{key}", nargs="+", metavar="V", help=text)
    group.add_argument("--tolerance", type=float, default=1e-6, help="for times and frequencies (default: 1e-6)")
    group.add_argument("--absolute", action="store_true", help="the tolerance is absolute, not relative")
    group.add_argument("--mesh", help="one of the meshes of a MED file")
    group.add_argument("--case", help="one code_aster result, such as WIND for the fields WIND____DEPL and its like")
    group.add_argument("--level", help="of shells and pipes: top, middle, bottom, worst, or a number from 0")
    group.add_argument("--layer", type=int, help="of shells and pipes, from 1")
    parser.add_argument("--solver", help=f"the one that wrote the file: {', '.join(one.key for one in SOLVERS)}")


def opened(path: FileName, options: Namespace, undeformed: bool = False) -> StepSeries:
    from .._pyvista import open_series

    return open_series(path, options.mesh, undeformed, options.case)


def chosen_steps(series: StepSeries, options: Namespace) -> list[int] | None:
    for by in _STEP_OPTIONS:
        if getattr(options, by):
            wanted = all_numbers(getattr(options, by), by)
            return choose_steps(series, by, wanted, options.tolerance, options.absolute)
    return None


def read_step(series: StepSeries, index: int, options: Namespace) -> vtkDataObject:
    mesh = series.read(index, by=next((by for by in _STEP_OPTIONS if getattr(options, by)), "step"))
    mesh = at_level(mesh, Level.of(options.level, options.layer))
    return mesh if options.solver is None else from_solver(mesh, options.solver)


def read_one_step(series: StepSeries, options: Namespace) -> vtkDataObject:
    indices = chosen_steps(series, options) or [len(series.steps) - 1]
    if len(indices) > 1:
        raise FrameError("This command works on one step. Choose one.")
    return read_step(series, indices[0], options)
