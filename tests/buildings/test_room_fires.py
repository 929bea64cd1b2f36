from math import exp, log

import pytest

from geo_risk import assess, load_study
from geo_risk.common.errors import InputError
from geo_risk.scenarios.building.risk import escape_probability

BUILDING = "id,type,premises,x,y\nB,building,office,5,5\n"
SQUARE = '"POLYGON ((0 0, 10 0, 10 10, 0 10, 0 0))"'
FIRES = 1.2e-5 * 100
TIMES = {"blocking_min": 2, "evacuation_min": 1.4}
LOAD = {
    "evacuation_min": 0.5,
    "height_m": 3.4,
    "heat_of_combustion_kj_kg": 14000,
    "burning_rate_kg_m2_s": 0.02,
    "flame_speed_m_s": 0.01,
    **dict.fromkeys(("smoke_np_m2_kg", "oxygen_kg_kg", "co_kg_kg", "co2_kg_kg", "hcl_kg_kg"), 0),
}
V, Z = 272, 0.5 * exp(0.7)
B = 353 * 1068 * V / (0.7 * 0.95 * 14e6)
CIRCLE = 1.05 * 0.02 * 0.01**2


def close(expected, rel=1e-6):
    return pytest.approx(expected, rel=rel, abs=0)


@pytest.fixture
def run(make_study):
    def assessed(rooms, method="mchs-533", **layers):
        rows = [{"id": key, "building": "B", "people": 10, **room, "wkt": SQUARE} for key, room in rooms.items()]
        columns = list(dict.fromkeys(column for row in rows for column in row))
        text = "\n".join(
            ",".join(map(str, cells)) for cells in [columns, *([r.get(c, "") for c in columns] for r in rows)]
        )
        toml = f'method = "{method}"\ncrs = "local"\n[wind]\ncalm_percent = 100\n'
        return assess(load_study(make_study(toml, **{"equipment": BUILDING, "rooms": text, **layers})))

    return assessed


def column(result, name):
    return result.table("rooms").set_index("id")[name].to_dict()


def test_the_chance_of_escape_has_its_three_ranges_and_never_leaves_them():
    chances = [escape_probability(5, te, 1) for te in (2, 3, 3.0001, 3.75, 3.9999, 4, 9)]
    assert chances == close([0.999, 0.999, 0.999, 0.25, 0.001, 0.001, 0.001])
    assert (escape_probability(5, 3.9, 0), escape_probability(5, 4, 0)) == (0.999, 0.001)


def test_a_room_joins_the_workers_risk_the_fn_curve_and_explain(run):
    workplaces = "role,presence,room,x,y\nClerk,0.25,R,5,5\nGuard,0.25,,5,5\n"
    result = run({"R": {**TIMES, "emergency_exit": "yes", "smoke_control": "yes"}}, workplaces=workplaces)
    lethality = (1 - (1.6 - 1.4) / 0.5) * 0.97 * 0.2
    summary = result.summary()
    assert column(result, "potential_risk") == close({"R": FIRES * lethality})
    assert {w["id"]: w["individual_risk"] for w in summary["workers"]} == close(
        {"Clerk": 0.25 * FIRES * lethality, "Guard": 0}
    )
    assert any(warning.startswith("Guard: A workplace lies in a room") for warning in summary["warnings"])
    assert summary["fn_curve"] == [close({"n": 10 * lethality, "frequency": FIRES})]
    assert (summary["collective_risk"], summary["societal_risk"]) == (close(FIRES * 10 * lethality), None)
    assert [part["risk"] for part in result.explain(5, 5)["rooms"]] == close([FIRES * lethality])
    assert not result.explain(50, 5).get("rooms")


@pytest.mark.parametrize(
    ("keys", "own", "other"),
    [
        ({"suppression": "automatic"}, 0.9, 0.9),
        ({"suppression": "after_evacuation"}, 0, 0.9),
        ({"fire_alarm": "yes"}, 0.64, 0.64),
        ({"fire_alarm": "yes", "hall": "yes"}, 0, 0.64),
        ({"fire_alarm": "yes", "suppression": "automatic", "smoke_control": "yes"}, 1 - 0.0072, 1 - 0.036),
    ],
)
def test_which_measures_count_in_the_room_on_fire(run, keys, own, other):
    pairs = run({"seat": TIMES | keys, "next": TIMES | {"fire_alarm": "yes"}}).table("room_fires")
    assert list(pairs[pairs.fire == "seat"].protection_probability) == close([own, other])


def test_every_fire_in_the_building_counts_with_its_own_times(run):
    result = run({"hall": TIMES | {"hall": "yes"}, "up": TIMES | {"floor": 2, "spread_blocking_min": 3}})
    # The hall: its own fire is seen at once; one upstairs leaves 2.4 − 1.4 min to spare, of the 2 needed to start.
    expected = {"hall": 0.001 + 0.5, "up": (1 - 0.2 / 2) + (1 - 0.2 / 0.5)}
    assert column(result, "potential_risk") == close({key: FIRES * 0.999 * lost for key, lost in expected.items()})


def growing(share):
    return -log(1 - share)


@pytest.mark.parametrize(
    ("method", "keys", "hazard", "log_y"),
    [
        ("mchs-533", {}, "high temperature", log(1 + 40 / (293 * Z))),
        ("mchs-404", {}, "high temperature", log(1 + 50 / (293 * Z))),
        ("mchs-533", {"dry_air": "yes"}, "lack of oxygen", growing(0.044 / (0.27 * Z))),
        ("mchs-533", {"oxygen_kg_kg": 3}, "lack of oxygen", growing(0.044 / ((B * 3 / V + 0.27) * Z))),
        ("mchs-533", {"smoke_np_m2_kg": 270}, "loss of visibility", growing(V * log(15.75) / (20 * B * 270 * Z))),
        ("mchs-533", {"co_kg_kg": 0.5}, "carbon monoxide", growing(V * 1.16e-3 / (B * 0.5 * Z))),
        ("mchs-533", {"hcl_kg_kg": 0.014}, "hydrogen chloride", growing(V * 23e-6 / (B * 0.014 * Z))),
        ("mchs-533", {"co2_kg_kg": 30}, "carbon dioxide", growing(V * 0.09 / (B * 30 * Z))),
        ("mchs-404", {"co2_kg_kg": 30}, "carbon dioxide", growing(V * 0.11 / (B * 30 * Z))),
    ],
)
def test_the_first_hazard_blocks_the_room(run, method, keys, hazard, log_y):
    result = run({"R": LOAD | keys}, method)
    assert column(result, "blocking_min")["R"] == close((B / CIRCLE * log_y) ** (1 / 3) / 60)
    assert column(result, "blocked_by")["R"].startswith(hazard)


def test_a_fire_along_a_strip_and_on_a_pool(run):
    result = run({"strip": LOAD | {"strip_width_m": 2}, "pool": LOAD | {"flame_speed_m_s": "", "pool_area_m2": 3}})
    burnt = B * log(1 + 40 / (293 * Z))
    assert column(result, "blocking_min") == close({"strip": (burnt / 4e-4) ** 0.5 / 60, "pool": burnt / 0.06 / 60})


ROUTES = "id,room,kind,length_m,width_m,leads_to\n"


def test_flows_merge_jam_at_a_narrow_door_and_go_on_thinner(run):
    routes = ROUTES + "a,A,,10,2,hall\nb,B,,5,2,hall\nhall,,,12,4,door\ndoor,,door,,1.2,down\ndown,,stairs_down,10,2,\n"
    rooms = {"A": {"blocking_min": 5, "people": 32}, "B": {"blocking_min": 5, "people": 16}}
    # Both start at density 0.2: 60 m/min and a flow of 12, which the hall, as wide as both, keeps.
    # The door would need 40, jams at 2.5 + 3.75 × 1.2 = 7, and leaves the stairs a flow of 4.2 at 100 m/min.
    shared = 12 / 60 + 0.125 * 48 * (1 / (7 * 1.2) - 1 / 48) + 10 / 100
    assert column(run(rooms, escape_routes=routes), "evacuation_min") == close(
        {"A": 10 / 60 + shared, "B": 5 / 60 + shared}
    )


def test_a_room_with_two_ways_shares_its_people_and_takes_the_slower(run):
    routes = ROUTES + "a,A,,10,1,up\nup,,stairs_up,11,0.7,\nb,A,,10,1,\n"
    # 8 people each way: 80 m/min and a flow of 8; the stairs would need 11.4, and jam at 9.9 and 11 m/min.
    expected = 10 / 80 + 0.125 * 8 * (1 / (9.9 * 0.7) - 1 / 8) + 11 / 11
    result = run({"A": {"blocking_min": 5, "people": 16}}, escape_routes=routes)
    assert column(result, "evacuation_min") == close({"A": expected})


def test_a_route_through_the_room_on_fire_is_blocked_with_it(run):
    routes = ROUTES + "a,A,,10,2,c\nc,C,,10,2,\nb,B,,10,2,\n"
    rooms = {key: {"blocking_min": 1, "spread_blocking_min": 9} for key in "ABC"}
    pairs = run(rooms, escape_routes=routes).table("room_fires")
    assert pairs[pairs.fire == "C"].set_index("room").blocking_min.to_dict() == {"A": 1, "B": 9, "C": 1}


@pytest.mark.parametrize(
    ("room", "layers", "message"),
    [
        (LOAD | {"height_m": 7}, {}, "column height_m: found 7 m; the fire model holds up to 6 m"),
        (LOAD | {"co_kg_kg": "", "hcl_kg_kg": ""}, {}, "found nothing in co_kg_kg, hcl_kg_kg"),
        (LOAD | {"heat_of_combustion_kj_kg": 14}, {}, "looks like MJ/kg"),
        (LOAD | {"pool_area_m2": 2}, {}, "a pool does not spread"),
        (LOAD | {"free_volume_m3": 400}, {}, "more than the room's whole 340"),
        ({"blocking_min": 2}, {}, "column evacuation_min: found nothing"),
        (TIMES, {"escape_routes": ROUTES + "a,R,,5,1,b\nb,,,5,1,a\n"}, "found a loop"),
        (TIMES, {"escape_routes": ROUTES + "a,R,,5,1,c\n"}, "found 'c', which is no id in escape_routes"),
        (TIMES, {"escape_routes": ROUTES + "a,R,door,,1,\n"}, "a door as the first stretch"),
        (TIMES, {"escape_routes": ROUTES + "a,R,,5,1,\nb,,,5,1,\n"}, "no stretch leads here"),
        (TIMES, {"equipment": "id,type,x,y\nB,building,5,5\n"}, "column premises: found nothing"),
        (TIMES, {"equipment": BUILDING + "C,building,office,50,5\n"}, "no row in the rooms layer"),
        (TIMES, {"equipment": BUILDING.replace("B,", "C,") + "B,cupola,,5,5\n"}, "whose type is not `building`"),
    ],
)
def test_bad_input(run, room, layers, message):
    with pytest.raises(InputError, match=message):
        run({"R": room}, **layers)
