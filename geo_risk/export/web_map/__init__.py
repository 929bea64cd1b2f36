"""The web map: one page that needs no network."""

from geo_risk.export.web_map.page import web_map, write_web_map

__all__ = ["web_map", "write_web_map"]
