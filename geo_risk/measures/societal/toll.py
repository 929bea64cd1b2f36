"""The dead and the injured of an accident, given that it happens."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from geo_risk.measures.societal.steps import Steps, mixture


@dataclass(frozen=True, slots=True)
class Toll:
    """Means are over the wind, the time of day and the place along a line; `most_…` are the worst of these."""

    everyone: Steps = field(default_factory=Steps)
    public: Steps = field(default_factory=Steps)
    mean_off_site_deaths: float = 0.0  # every use but `staff`
    mean_injured: float = 0.0
    most_deaths: float = 0.0
    most_injured: float = 0.0
    most_casualties: float = 0.0  # dead and injured in one accident

    @property
    def mean_deaths(self) -> float:
        return self.everyone.expected


NOBODY = Toll()


def certain_toll(staff_deaths: float) -> Toll:
    steps = Steps(np.array([staff_deaths]), np.ones(1))
    return Toll(steps, most_deaths=staff_deaths, most_casualties=staff_deaths)


def mixed_toll(parts: Iterable[tuple[float, Toll]]) -> Toll:
    """From tolls and their chances."""
    harmful = [(share, toll) for share, toll in parts if toll is not NOBODY and share > 0]
    if not harmful:
        return NOBODY
    if len(harmful) == 1 and harmful[0][0] == 1:
        return harmful[0][1]
    return Toll(
        mixture((share, toll.everyone) for share, toll in harmful),
        mixture((share, toll.public) for share, toll in harmful),
        sum(share * toll.mean_off_site_deaths for share, toll in harmful),
        sum(share * toll.mean_injured for share, toll in harmful),
        max(toll.most_deaths for _, toll in harmful),
        max(toll.most_injured for _, toll in harmful),
        max(toll.most_casualties for _, toll in harmful),
    )
