"""Sampling a model's tensors, so that the core can weigh what their values show of how to read them."""

from .pooling import Catalogs, Elsewhere, Witnesses, read_alike, with_evidence, witnesses_of
