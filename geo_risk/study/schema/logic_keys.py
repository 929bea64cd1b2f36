"""Keys for the user's own event trees and fault trees."""

from geo_risk.common.model import Keys


class LogicKeys(Keys):
    pass
