"""Finds where the field itself crosses a level along short segments."""

from collections.abc import Sequence

import numpy as np

from geo_risk.common.arrays import Array
from geo_risk.field.sources import Source

# A source that changes by less than this share of the level along a segment is taken as linear there.
_GENTLE = 0.002
_SAMPLES = 7
_ROUNDS = 3


def crossings(sources: Sequence[Source], inner: Array, outer: Array, levels: Array) -> Array:
    """For segments given by their ends, (n, 2): the point nearest the middle where risk falls below the level.

    NaN where it does not.
    """
    probe = _Probe(sources, inner, outer, levels)
    start, width = np.zeros(len(levels)), 1.0
    steps = np.linspace(0.0, 1.0, _SAMPLES)
    inside = np.empty((len(levels), _SAMPLES), bool)
    inside[:, [0, -1]] = probe.at_ends >= levels[:, None]
    off_centre = np.abs(np.arange(_SAMPLES - 1) - (_SAMPLES - 2) / 2)
    found = np.ones(len(levels), bool)
    for _ in range(_ROUNDS):
        inside[:, 1:-1] = probe.at(start[:, None] + width * steps[1:-1]) >= levels[:, None]
        falls = inside[:, :-1] & ~inside[:, 1:]
        found &= falls.any(axis=1)
        width /= _SAMPLES - 1
        start += width * np.where(falls, off_centre, np.inf).argmin(axis=1)
        inside[:, 0], inside[:, -1] = True, False
    return np.where(found[:, None], inner + (outer - inner) * (start + width / 2)[:, None], np.nan)


class _Probe:
    """The field along the segments. Only the few sources that change fast there are evaluated again."""

    def __init__(self, sources: Sequence[Source], inner: Array, outer: Array, levels: Array) -> None:
        self.inner, self.span = inner, outer - inner
        x, y = np.stack([inner, outer]).transpose(2, 0, 1).copy()
        (west, east), (south, north) = np.sort(x, axis=0), np.sort(y, axis=0)
        total, gentle = np.zeros_like(x), np.zeros_like(x)
        self.sharp: list[tuple[Source, Array]] = []
        for source in sources:
            left, bottom, right, top = source.bounds
            near = np.flatnonzero((east >= left) & (west <= right) & (north >= bottom) & (south <= top))
            if not len(near):
                continue
            ends = source.at(x.take(near, 1), y.take(near, 1))
            sharp = np.abs(ends[0] - ends[1]) > _GENTLE * levels[near]
            for end in (0, 1):
                total[end, near] += ends[end]
                gentle[end, near] += ends[end] * ~sharp
            if sharp.any():
                self.sharp.append((source, near[sharp]))
        self.at_ends, self.gentle = total.T, gentle.T

    def at(self, shares: Array) -> Array:
        risk = self.gentle[:, :1] + (self.gentle[:, 1:] - self.gentle[:, :1]) * shares
        x, y = (self.inner[:, axis, None] + self.span[:, axis, None] * shares for axis in (0, 1))
        for source, near in self.sharp:
            risk[near] += source.at(x[near], y[near])
        return risk
