"""A blast that throws melt."""

from dataclasses import dataclass

from geo_risk.common.text import Text
from geo_risk.scenarios.footprints.tnt_blast import TntBlast


@dataclass(frozen=True)
class SteamExplosion(TntBlast):
    """Its fragments have ranges but no lethality: the method gives neither their number nor a chance of being hit."""

    fragment_zones: tuple[tuple[Text, float], ...] = ()

    def own_zones(self) -> tuple[tuple[Text, float], ...]:
        return self.fragment_zones
