"""Studies of lethal circles on a local plan, which plane geometry solves."""

import geopandas as gpd
import pandas as pd
import shapely

from geo_risk import Study


def layer(rows):
    """Each row has a `shape`: a geometry, or an (x, y)."""
    shapes = [shapely.Point(row["shape"]) if isinstance(row["shape"], tuple) else row["shape"] for row in rows]
    return gpd.GeoDataFrame(pd.DataFrame(rows).drop(columns="shape"), geometry=shapes)


def circle(name, at, radius, frequency, **columns):
    return {"equipment": name, "shape": at, "radius_m": radius, "frequency_per_year": frequency, **columns}


def circles_study(circles, homes=(), levels=(1e-6, 1e-7), **keys):
    places = {row["equipment"]: row["shape"] for row in circles}
    return Study.from_frames(
        method="mchs-533",
        crs="local",
        equipment=layer([{"id": name, "type": "custom", "shape": at} for name, at in places.items()]),
        scenarios=pd.DataFrame(circles).drop(columns="shape").assign(outcome="zone"),
        wind={"calm_percent": 100},
        grid={"cell_size_m": 2, "levels": list(levels)},
        **({"population": layer(homes)} if homes else {}),
        **keys,
    )
