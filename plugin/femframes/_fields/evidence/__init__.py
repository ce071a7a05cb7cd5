"""Sampling a model's tensors, so that the core can weigh what their values show of how to read them."""

from .pooling import Catalogs, Elsewhere, RowSamples, read_alike, row_samples_of, with_evidence
