"""Users' subclasses of `Frame` import `Turn` from here."""

from ._frames import Turn

__all__ = ["Turn"]
