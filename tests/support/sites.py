"""Seeded random sites."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from shapely import affinity

from geo_risk import Study

CRS = "EPSG:32637"
CENTRE = (500_000.0, 6_180_000.0)
LEVELS = [1e-5, 1e-6, 1e-7, 1e-8]
KINDS = [
    {"type": "tank", "substance": "gasoline", "volume_m3": 700},
    {"type": "road_tanker", "substance": "gasoline", "volume_m3": 20},
    {"type": "pump", "substance": "diesel", "gauge_pressure_kpa": 600, "pipe_diameter_mm": 100, "flow_m3_h": 80},
    {"type": "dispenser", "substance": "gasoline", "count": 4},
    {"type": "rail_tanker", "substance": "crude-oil", "volume_m3": 70},
]


def random_site(seed, kinds=KINDS):
    """The keywords of `Study.from_frames`. The first item stands in an L-shaped bund."""
    rng = np.random.default_rng(seed)
    spots = CENTRE + np.vstack(
        [(0, 0), rng.uniform(40, 110, (len(kinds) - 1, 2)) * rng.choice([-1, 1], (len(kinds) - 1, 2))]
    )
    items = pd.DataFrame(kinds).assign(id=[f"E{number}" for number in range(len(kinds))])
    corner = shapely.box(-12, -12, 25, 12).union(shapely.box(-12, -12, 12, 22))
    bund = affinity.translate(affinity.rotate(corner, rng.uniform(0, 360), (0, 0)), *CENTRE)
    homes = CENTRE + rng.uniform(-260, 260, (24, 2))
    outlines = [
        affinity.rotate(shapely.box(x, y, x + rng.uniform(8, 60), y + 14), rng.uniform(0, 90)) for x, y in homes
    ]
    people = {
        "people": rng.integers(1, 60, len(homes)),
        "use": rng.choice(["residential", "public", "staff"], len(homes)),
        "hours_per_day": rng.choice([24, 24, 12, 8], len(homes)),
    }
    rose = {"from": np.arange(8) * 45.0, "percent": rng.dirichlet([3] * 8) * 100, "speed_m_s": rng.choice([2, 4, 7], 8)}
    return {
        "method": "mchs-533",
        "equipment": gpd.GeoDataFrame(items, geometry=shapely.points(spots), crs=CRS),
        "bunds": gpd.GeoDataFrame(geometry=[bund], crs=CRS),
        "population": gpd.GeoDataFrame(people, geometry=outlines, crs=CRS),
        "wind": {"calm_percent": float(rng.uniform(5, 25)), "rose": pd.DataFrame(rose)},
        "grid": {"cell_size_m": 4, "levels": LEVELS},
    }


def study_of(site, **changes):
    return Study.from_frames(**{**site, **changes})


def with_geometry(site, change):
    """The site with every layer passed through `change`."""
    return {key: change(value) if isinstance(value, gpd.GeoDataFrame) else value for key, value in site.items()}


def probe_points(seed, count=300, reach=250):
    return (CENTRE + np.random.default_rng(seed).uniform(-reach, reach, (count, 2))).T
