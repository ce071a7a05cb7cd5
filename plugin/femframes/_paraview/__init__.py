"""Putting the algorithms into ParaView."""

from .launcher import export, find_program, launch
