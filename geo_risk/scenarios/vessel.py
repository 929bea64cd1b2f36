"""The size of a vessel and of what it holds, and its leaks."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import pi, sqrt

from geo_risk.common.calculation import Calculation
from geo_risk.common.text import Text
from geo_risk.reference.release_tables import standard_tank_size
from geo_risk.reference.substance import Substance
from geo_risk.scenarios.context import Context, place_of
from geo_risk.scenarios.leak import Leak
from geo_risk.scenarios.openings import Opening, initiator
from geo_risk.scenarios.pool import bunds_by_item
from geo_risk.study.schema.fluid_equipment import Route, Tank, Vessel

USUAL_FILL = {"liquid": 0.9, "liquefied_gas": 0.85}
USUAL_DIAMETER_M = 2.0
RAIL_DIAMETER_M = 3.0
# Above this gauge pressure a vessel counts as a pressure vessel.
ATMOSPHERIC_UP_TO_KPA = 70.0
# What a bund of unknown height may be believed to hold.
TALLEST_BUND_M = 4.0


@dataclass(frozen=True, slots=True)
class VesselSize:
    capacity_m3: float
    contents_m3: float  # of liquid; for a gas, the capacity
    liquid_height_m: float = 0.0
    shell_diameter_m: float = 0.0  # of an upright tank
    shell_height_m: float = 0.0
    calculations: tuple[Calculation, ...] = ()


def capacity_of(item: Vessel, context: Context) -> float | None:
    """In m³; None where the item has neither a volume nor the sizes that give it."""
    if item.volume_m3 is None and item.diameter_m and item.height_m:
        cylinder_m3 = pi * item.diameter_m**2 / 4 * item.height_m
        return context.take(item, "volume_m3", cylinder_m3, Text("from the diameter and the height"))
    return item.volume_m3


def vessel_size(item: Vessel, substance: Substance, context: Context) -> VesselSize:
    capacity_m3 = capacity_of(item, context) or item.need("volume_m3", "here, or both diameter_m and height_m")
    if substance.phase == "gas":
        return VesselSize(capacity_m3, capacity_m3)
    fill = context.take(item, "fill_fraction", USUAL_FILL[substance.phase])
    liquid_m3 = fill * capacity_m3
    volume = Calculation(
        Text("Volume of liquid"), "V", "{φ}·{V0}", {"φ": fill, "V0": capacity_m3}, liquid_m3, Text("m³")
    )
    diameter_m = height_m = 0.0
    if isinstance(item, Tank):
        diameter_m, height_m = _tank_shell(item, capacity_m3, context)
        level = "4·{V}/(π·{D}²)", {"V": liquid_m3, "D": diameter_m}, 4 * liquid_m3 / (pi * diameter_m**2)
        rule = Text("the liquid's volume over the tank's section")
    else:
        depth_m = item.height_m or context.take(item, "diameter_m", _usual_diameter_m(item, context))
        level = "{φ}·{H}", {"φ": fill, "H": depth_m}, fill * depth_m
        rule = Text("the fill times the vessel's depth")
    level_m = context.take(item, "liquid_height_m", level[2], rule)
    if item.liquid_height_m is not None:
        level = "", {}, level_m
    steps = volume, Calculation(Text("Height of liquid"), "h", *level, Text("m"))
    return VesselSize(capacity_m3, liquid_m3, level_m, diameter_m, height_m, steps)


def _usual_diameter_m(item: Vessel, context: Context) -> float:
    by_rail = (
        context.take(item, "transport", "road") == "rail" if isinstance(item, Route) else item.type == "rail_tanker"
    )
    return RAIL_DIAMETER_M if by_rail else USUAL_DIAMETER_M


def _tank_shell(tank: Tank, capacity_m3: float, context: Context) -> tuple[float, float]:
    if tank.diameter_m:
        sizes, rule = (tank.diameter_m, 4 * capacity_m3 / (pi * tank.diameter_m**2)), Text("from the volume")
    elif tank.height_m:
        sizes, rule = (sqrt(4 * capacity_m3 / (pi * tank.height_m)), tank.height_m), Text("from the volume")
    else:
        sizes = standard_tank_size(capacity_m3, context.take(tank, "roof", "fixed"))
        rule = Text("that of the nearest standard tank, scaled to the volume")
    return context.take(tank, "diameter_m", sizes[0], rule), context.take(tank, "height_m", sizes[1], rule)


def vessel_leaks(item: Vessel, size: VesselSize, openings: Iterable[Opening], context: Context) -> list[Leak]:
    substance, place = context.substance(item), place_of(item)
    if size.liquid_height_m:
        _check_bund(item, size, context)
    leaks = []
    for opening in openings:
        hole_m = opening.hole_mm and opening.hole_mm / 1e3
        height_m, volume_m3, steps = 0.0, size.contents_m3, size.calculations
        if opening.above_liquid:
            height_m = size.shell_height_m
        elif hole_m and (height_m := context.take(item, "hole_height_m", 0.0)) and size.liquid_height_m:
            above = _above_the_hole(item, size, height_m)
            volume_m3, steps = above.result, (*steps, above)
        leaks.append(
            Leak(
                item,
                substance,
                place,
                opening.initiator,
                volume_m3,
                hole_m,
                head_m=max(size.liquid_height_m - height_m, 0.0),
                height_m=height_m,
                shell_diameter_m=size.shell_diameter_m,
                shutoff_s=item.shutoff_s,
                refrigerated=is_refrigerated(item, substance),
                above_liquid=opening.above_liquid,
                calculations=steps,
            )
        )
    return leaks


def _check_bund(item: Vessel, size: VesselSize, context: Context) -> None:
    bund = bunds_by_item(context).get(item.id)
    if bund is None:
        return
    area_m2 = bund.geometry.area
    if area_m2 * (bund.height_m or TALLEST_BUND_M) < size.contents_m3 or area_m2 < pi * size.shell_diameter_m**2 / 4:
        text = Text(
            "The bund is too small for this vessel, so a spill may spread further than is counted; "
            "check its outline and its height_m"
        )
        context.notes.warn(text, item.id)
    if item.hole_height_m and bund.height_m is None:
        context.notes.warn(Text("The bund has no height_m, so no jet is taken to clear its wall"), item.id)


def _above_the_hole(item: Vessel, size: VesselSize, height_m: float) -> Calculation:
    if height_m >= size.liquid_height_m:
        message = f"found {height_m:g}; a hole must be below the liquid, which stands {size.liquid_height_m:.3g} m high"
        raise item.error(message, "hole_height_m")
    values = {"V": size.contents_m3, "z": height_m, "h": size.liquid_height_m}
    volume_m3 = size.contents_m3 * (1 - height_m / size.liquid_height_m)
    return Calculation(Text("Volume of liquid above the hole"), "V", "{V}·(1 − {z}/{h})", values, volume_m3, Text("m³"))


def is_pressurised(item: Vessel, substance: Substance) -> bool:
    return substance.phase != "liquid" or (item.gauge_pressure_kpa or 0) > ATMOSPHERIC_UP_TO_KPA


def is_refrigerated(item: Vessel, substance: Substance) -> bool:
    return isinstance(item, Tank) and substance.phase == "liquefied_gas"


def outside_fire(item: Vessel, size: VesselSize, context: Context) -> list[Leak]:
    """The vessel bursting in a fire, if it has such a frequency. That of a route is for the whole line."""
    substance = context.substance(item)
    frequency, row = item.fire_exposure_per_year, f"outside_fire/{item.id}"
    exposed = substance.phase == "liquefied_gas" and substance.flammable and not isinstance(item, Tank | Route)
    if frequency is None and exposed:
        frequency, row = context.constant("outside_fire_per_year"), "outside_fire"
    if not frequency:
        return []
    return [
        Leak(
            item,
            substance,
            place_of(item),
            initiator(item, Text("outside fire"), frequency, row),
            size.contents_m3,
            head_m=size.liquid_height_m,
            refrigerated=is_refrigerated(item, substance),
            outside_fire=True,
            calculations=size.calculations[:1],
        )
    ]
