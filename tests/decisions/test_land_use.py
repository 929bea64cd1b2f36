from math import pi


def test_parcels_are_judged_by_the_share_of_their_area_over_the_limit(run_site, box, near):
    result = run_site(
        zones=[("T1", 5e-7, 100)],
        parcels="id,use,proposed_use,owner,wkt\n"
        f"most,industrial,residential,A,{box(0, 0, 100, 100)}\n"
        f"corner,,sensitive,B,{box(-200, -200, 0, 0)}\n"
        f"works,industrial,,C,{box(-50, 0, 0, 50)}\n"
        f"far,,,D,{box(300, 0, 400, 100)}\n",
    )
    parcels = result.table("parcels")
    assert list(parcels["decision"]) == ["refused", "conditional", "allowed", "allowed"]
    assert list(parcels["affected_share"]) == near([pi / 4, pi / 16, 0, 0], 0.003)
    assert list(parcels["judged_use"]) == ["residential", "sensitive", "industrial", "residential"]
    assert list(parcels["owner"]) == ["A", "B", "C", "D"]
    assert "10⁻⁸" in parcels["reason"][0]
    assert parcels["allowed_uses"][0] == "industrial, staff"
    assert [parcel["decision"] for parcel in result.summary()["land_use"]["parcels"]] == list(parcels["decision"])


def test_zones_say_which_uses_are_allowed_where(run_site, box, near):
    result = run_site(
        'criteria = "uk-r2p2"',
        zones=[("T1", 5e-4, 50), ("T1", 5e-6, 100)],
        parcels=f"id,use,wkt\nring,residential,{box(60, -5, 70, 5)}\n",
    )
    zones = result.table("land_use_zones")
    assert list(zones.area) == near([pi * (100**2 - 50**2), pi * 50**2], 0.003)
    assert list(zones["residential"]) == ["conditional", "refused"]
    assert list(zones["industrial"]) == ["conditional", "conditional"]
    parcel = result.table("parcels").iloc[0]
    assert (parcel["decision"], parcel["affected_share"]) == ("conditional", 1)
    assert "reasonably practicable" in parcel["reason"]


def test_a_plateau_on_the_limit_is_allowed_as_the_verdict_passes_it(run_site, box):
    result = run_site(zones=[("T1", 1e-8, 100)], parcels=f"id,wkt\np,{box(0, 0, 10, 10)}\n")
    assert result.table("parcels")["decision"][0] == "allowed"


def test_a_plateau_on_the_limit_is_no_part_of_the_share_over_it(run_site, box, near):
    result = run_site(zones=[("T1", 1e-6, 20), ("T1", 1e-8, 100)], parcels=f"id,wkt\np,{box(0, 0, 60, 60)}\n")
    parcel = result.table("parcels").iloc[0]
    assert (parcel["decision"], parcel["affected_share"]) == ("conditional", near(pi * 20**2 / 4 / 60**2, 0.02))
