"""What the arguments of the expansions are called in Python, in ParaView's panels and in the shell."""

from .._faults import Name

SECTORS = Name("`sectors`", "Sectors", "--sectors")
KEEP_SIGN = Name("`keep_sign`", "Keep Sign (under the gear)", "--keep-sign")
PLANE = Name("`point` and `normal`", "the Plane", "the plane after --mirror")
NO_MERGE = Name("give merge=False", "untick Merge Points", "give --no-merge")
