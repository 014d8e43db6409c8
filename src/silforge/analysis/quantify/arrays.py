"""Figures as arrays with a column for each sample. A missing one is NaN."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Rows = NDArray[np.intp]
Array = NDArray[np.float64]
Value = float | Array
"""A number, or an array of shape (samples,) with one value for each case of a batch."""


def stack(values: Sequence[Value]) -> Array:
    """Values as the rows of one array, of shape (values, samples) or, if all are plain numbers, (values, 1)."""
    samples = max((value.size for value in values if isinstance(value, np.ndarray)), default=0)
    if not samples:
        return np.array(values, dtype=float).reshape(-1, 1)
    stacked = np.empty((len(values), samples))
    for row, value in zip(stacked, values, strict=True):
        row[:] = value
    return stacked


def samples_of(values: NDArray[Any], columns: NDArray[np.intp]) -> NDArray[Any]:
    """Some samples of an array whose last axis is the samples, or has one value for them all."""
    return values if values.shape[-1] == 1 else values.take(columns, axis=-1)


def known(value: Value | np.floating) -> float | None:
    """A figure for a result: None where it is missing."""
    return None if math.isnan(value) else float(value)


def plain(values: Value) -> Value:
    """A float where there is one value for all samples."""
    if isinstance(values, np.ndarray):
        return values if values.size > 1 else float(values.item())
    return float(values)
