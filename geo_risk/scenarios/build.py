"""All the scenarios of a study."""

from geo_risk.common.discovery import registry
from geo_risk.common.errors import Problems
from geo_risk.scenarios.blast_warning import warn_of_short_waves, warn_of_unsheltered_people
from geo_risk.scenarios.context import Context
from geo_risk.scenarios.given import given_scenarios, rows_by_item
from geo_risk.scenarios.scenario import Scenario
from geo_risk.study.schema.equipment import Custom, Equipment


def build_scenarios(context: Context) -> list[Scenario]:
    """Raises an InputError with the problems of every item."""
    builders = registry("geo_risk.scenarios.equipment", "BUILDERS")
    given = rows_by_item(context)
    problems = Problems()
    scenarios: list[Scenario] = []
    for item in context.study.rows(Equipment):
        with problems.gather(item.origin.file, item.origin.feature):
            if not isinstance(item, Custom):
                scenarios += builders[item.type](item, context)
            elif not given[item.id]:
                raise item.error("found 'custom' with no row in the scenarios layer; it needs at least one", "type")
        for row in given[item.id]:
            with problems.gather(row.origin.file, row.origin.feature):
                scenarios += given_scenarios(row, item, context)
    problems.raise_any()
    warn_of_unsheltered_people(scenarios, context)
    warn_of_short_waves(scenarios, context)
    return scenarios
