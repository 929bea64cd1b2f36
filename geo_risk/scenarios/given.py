"""Scenarios from the rows of the `scenarios` layer."""

from geo_risk.common.discovery import registry
from geo_risk.common.text import term
from geo_risk.scenarios.context import Context, frequency_scale, place_of
from geo_risk.scenarios.scenario import Consequence, Initiator, Scenario
from geo_risk.study.schema.equipment import Equipment
from geo_risk.study.schema.scenario_rows import ScenarioRow


def consequence_of(row: ScenarioRow, item: Equipment, context: Context) -> Consequence:
    return registry("geo_risk.scenarios.outcomes", "OUTCOMES")[row.outcome](row, item, context)


def given_scenarios(row: ScenarioRow, item: Equipment, context: Context) -> list[Scenario]:
    name = row.name or term(row.outcome)
    frequency = _frequency(row, item) * frequency_scale(item)
    initiator = Initiator(name, frequency, f"scenarios/{row.origin.feature}")
    return [Scenario(item.id, name, initiator, (), consequence_of(row, item, context))]


def _frequency(row: ScenarioRow, item: Equipment) -> float:
    if row.frequency_per_m_year is None:
        return row.need("frequency_per_year", "here or in frequency_per_m_year")
    if row.frequency_per_year is not None:
        raise row.error("found frequency_per_m_year too; give one of them", "frequency_per_year")
    if not place_of(item).length:
        raise row.error(f"{item.id} is not a line; give frequency_per_year", "frequency_per_m_year")
    return row.frequency_per_m_year * place_of(item).length
