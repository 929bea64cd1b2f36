"""What makes the risk at a point."""

from collections.abc import Sequence
from typing import Any

from geo_risk.common.text import render
from geo_risk.scenarios.scenario import Scenario


def explanation(contributions: Sequence[tuple[Scenario, float]], lang: str) -> dict[str, Any]:
    total = float(sum(risk for _, risk in contributions))
    return {
        "potential_risk": total,
        "contributions": [
            {
                "equipment": scenario.equipment,
                "scenario": render(scenario.name, lang),
                "outcome": scenario.consequence.outcome,
                "frequency_per_year": scenario.frequency_per_year,
                "lethality": risk / scenario.frequency_per_year,
                "risk": risk,
            }
            for scenario, risk in contributions
        ],
    }
