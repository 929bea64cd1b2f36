"""The `steam_explosion` and `confined_explosion` outcomes."""

from geo_risk.scenarios.foundry.confined import confined_explosion
from geo_risk.scenarios.foundry.inputs import Inputs
from geo_risk.scenarios.foundry.steam import steam_explosion

OUTCOMES = {
    "steam_explosion": lambda row, item, context: steam_explosion(Inputs(row, item, context)),
    "confined_explosion": lambda row, item, context: confined_explosion(Inputs(row, item, context)),
}
