"""Writes reference.md from the docstrings: ./dev reference"""

from __future__ import annotations

import inspect
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import femframes as ff

PAGE = Path(__file__).with_name("reference.md")


def _signature(thing: Any) -> str:
    try:
        parameters = inspect.signature(thing).parameters.values()
    except ValueError:  # an exception's
        return ""
    bare = [one.replace(annotation=one.empty) for one in parameters if one.name != "self"]
    return str(inspect.Signature(bare))


def _prose(thing: Any) -> str:
    """The docstring in Markdown, with its examples fenced."""
    paragraphs = inspect.cleandoc(thing.__doc__ or "").split("\n\n")
    return "\n\n".join(
        f"```pycon\n{text}\n```"
        if text.startswith(">>>")
        else re.sub(r"\n(?=`\w+`[:,;])", "\\\\\n", text.replace("``", "`"))
        for text in paragraphs
    )


def _members(kind: type) -> Iterator[str]:
    own = [base for base in kind.__mro__ if base is kind or base.__name__ not in ff.__all__]
    for name in dict.fromkeys(name for base in own if base.__module__.startswith("femframes") for name in vars(base)):
        member = getattr(kind, name, None)
        is_method = inspect.isroutine(member)
        if not name.startswith("_") and (is_method or isinstance(member, property)) and member.__doc__:
            yield f"**`{kind.__name__}.{name}{_signature(member) if is_method else ''}`** {_prose(member)}"


def _sections() -> Iterator[str]:
    yield f"# Reference\n\nMade from the docstrings by `./dev reference`.\n\n{_prose(ff)}"
    public = {name: getattr(ff, name) for name in ff.__all__ if not name.startswith("_")}
    frames = [name for name, one in public.items() if inspect.isclass(one) and issubclass(one, ff.Frame)]
    functions = [name for name, one in public.items() if inspect.isfunction(one)]
    kinds = {"Functions": functions, "Frames": frames, "Other classes": sorted({*public} - {*frames, *functions})}
    yield "\n".join(
        f"- {title}: {', '.join(f'[{name}](#{name.lower()})' for name in names)}" for title, names in kinds.items()
    )
    for title, names in kinds.items():
        yield f"## {title}"
        for name in names:
            yield f"### {name}\n\n`{name}{_signature(public[name])}`\n\n{_prose(public[name])}"
            yield from _members(public[name]) if inspect.isclass(public[name]) else ()


def text() -> str:
    return "\n\n".join(_sections()) + "\n"


if __name__ == "__main__":
    PAGE.write_text(text(), encoding="utf-8")
