"""The two matrices of frequency against severity."""

from dataclasses import dataclass
from functools import cache
from typing import Literal, get_args

import numpy as np

from geo_risk.common.arrays import Array, Values
from geo_risk.reference.criteria import exceeds
from geo_risk.reference.tables import shipped_table

Severity = Literal["catastrophic", "critical", "non_critical", "negligible"]
SEVERITIES = get_args(Severity)
Likelihood = Literal["frequent", "probable", "occasional", "possible", "rare", "improbable"]
# A frequency inside each band, which finds the band's row in either matrix.
WITHIN_BAND = dict(zip(get_args(Likelihood), (3, 0.3, 0.03, 1e-3, 1e-5, 1e-7), strict=True))


@dataclass(frozen=True)
class Matrix:
    from_per_year: list[float]
    levels: list[str]

    def row(self, frequency: Values) -> Array:
        """A frequency on an edge takes the more frequent row; only the top row needs more than its edge."""
        top, *others = self.from_per_year
        frequency = np.asarray(frequency, float)
        return ~exceeds(frequency, top) + exceeds(np.array(others), frequency[..., None]).sum(axis=-1)

    def level(self, frequency: Values, severity: Values) -> Array:
        """`severity` is an index into `SEVERITIES`."""
        return np.array([list(row) for row in self.levels])[self.row(frequency), np.asarray(severity, int)]


@cache
def risk_matrices() -> dict[str, Matrix]:
    return {name: Matrix(**table) for name, table in shipped_table("risk_matrices").items()}
