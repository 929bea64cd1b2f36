"""Straight lines between numbered nodes."""

import numpy as np

from geo_risk.common.arrays import Array


def node_and_share(position: Array, intervals: int) -> tuple[Array, Array]:
    node = np.minimum(position.astype(np.intp), intervals - 1)
    return node, position - node


def blend(first: Array, second: Array, share: Array) -> Array:
    """`share` broadcasts to the shape of the others."""
    blended = second - first
    blended *= share
    blended += first
    return blended
