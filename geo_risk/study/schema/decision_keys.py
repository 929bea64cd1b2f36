"""Keys and columns for verdicts, land use, sanitary zones and loss."""

from geo_risk.common.model import Keys


class DecisionKeys(Keys):
    criteria: str = "ru-123fz"
    """The limits of risk: `ru-123fz`, `ru-123fz-relaxed`, `nl`, `uk-r2p2`, or a file of your own."""


class EquipmentLossColumns(Keys):
    pass


class PopulationLossColumns(Keys):
    pass
