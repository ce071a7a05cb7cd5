"""Move a mesh, and turn its fields with it. The moves apply in the order given."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

import femframes as ff

from .._text import all_numbers, parse_plane
from .files import Files, InOrder, add_file_options, add_files, hints_of

# Each move, how many numbers it may have, and what they are.
_MOVES = {
    "translate": ((2, 3), "a vector"),
    "rotate": ((1, 4, 7), "an angle in degrees; then the axis's direction, Z by default; then a point of it"),
    "change-basis": ((2, 3, 6), "the new X axis, then the new Y axis"),
    "scale": ((1,), "a positive factor, about the origin"),
    "mirror": ((), "a plane, like x=0 or 'point=1,0,0 normal=1,1,0'"),
}


def add_arguments(parser: ArgumentParser) -> None:
    add_files(parser)
    group = parser.add_argument_group("moves")
    for word, (_, text) in _MOVES.items():
        group.add_argument(
            f"--{word}", nargs="+", action=InOrder, dest="moves", const=word, default=[], metavar="V", help=text
        )
    parser.add_argument("--lengths", nargs="+", default=[], metavar="NAME", help="the fields that scale with the mesh")
    parser.add_argument("--geometry-only", action="store_true", help="leave the fields as they are")
    add_file_options(parser)


def run(options: Namespace) -> None:
    if not options.moves:
        raise ff.FrameError("No move is given. Give one or more, such as --rotate 90 --translate 1 0 0.")
    move, hints = ff.Transform(), hints_of(options)
    for word, texts in options.moves:
        move = _then(move, word, texts)
    turned = not options.geometry_only
    Files(options).write_each(
        lambda mesh: ff.transform(mesh, move, fields=turned, lengths=options.lengths, hints=hints)
    )


def _then(move: ff.Transform, word: str, texts: list[str]) -> ff.Transform:
    if word == "mirror":
        plane = parse_plane(" ".join(texts))
        if plane.antisymmetric:
            raise ff.FrameError("A move has no load, so it is not antisymmetric. For that, use `femframes expand`.")
        return move.mirror(plane.point, plane.normal)
    values, (counts, meaning) = all_numbers(texts, f"--{word}"), _MOVES[word]
    if len(values) not in counts:
        raise ff.FrameError(f"--{word} has {len(values)} numbers. Give {' or '.join(map(str, counts))}: {meaning}.")
    if word == "rotate":
        return move.rotate(values[0], values[4:] or (0, 0, 0), values[1:4] or None)
    if word == "change-basis":
        return move.change_basis(values[:3], values[3:] or None)
    return move.translate(values) if word == "translate" else move.scale(values[0])
