"""The `zone` outcome."""

from math import radians

from geo_risk.scenarios.context import Context, place_of
from geo_risk.scenarios.footprints.zone import Zone
from geo_risk.scenarios.scenario import Case, Consequence, in_any_weather
from geo_risk.study.schema.equipment import Equipment
from geo_risk.study.schema.scenario_rows import ZoneRow


def zone(row: ZoneRow, item: Equipment, context: Context) -> Consequence:
    footprint = Zone(row.radius_m, row.lethality, radians(row.angle_deg) / 2)
    if row.angle_deg == 360:
        return Consequence("zone", place_of(item), in_any_weather(footprint))
    wind = context.study.wind
    weathers = (wind.calm, *wind.winds_together)
    return Consequence("zone", place_of(item), tuple(Case(w.share, w, footprint) for w in weathers if w.share))


OUTCOMES = {"zone": zone}
