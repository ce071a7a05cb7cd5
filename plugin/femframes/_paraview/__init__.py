"""Putting the algorithms into ParaView."""
