"""Keys and columns for domino effects and uncertainty."""

from geo_risk.common.model import Keys


class DesignKeys(Keys):
    pass


class EquipmentDesignColumns(Keys):
    pass


class FrequencyRangeColumns(Keys):
    pass


class HeadCountRangeColumns(Keys):
    pass
