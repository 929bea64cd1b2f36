import pytest

from geo_risk import assess, load_study
from geo_risk.common.errors import InputError

STUDY = 'method = "rostekhnadzor"\ncrs = "local"\n[wind]\ncalm_percent = 100\n'
FURNACE = "id,type,water_kg,frequency_per_year,x,y\nF,furnace,1070,1e-4,0,0\n"
PEOPLE = "people,indoor_fraction,building_type,x,y\n"


@pytest.mark.parametrize(("building", "killed"), [("wooden", 0.6), ("brick", 0.09), ("heavy_frame", 0)])
def test_the_building_decides_how_many_of_those_indoors_die(make_study, building, killed):
    # A tonne of TNT gives 26 kPa at 55 m, where nobody outdoors dies.
    study = make_study(STUDY, equipment=FURNACE, population=PEOPLE + f"100,0.8,{building},55,0\n")
    summary = assess(load_study(study)).summary()
    assert summary["collective_risk"] == pytest.approx(1e-4 * 80 * killed, rel=1e-3, abs=0)


def test_an_unknown_building_type_is_an_error(make_study):
    with pytest.raises(InputError, match="did you mean 'wooden'"):
        load_study(make_study(STUDY, equipment=FURNACE, population=PEOPLE + "100,0.8,woden,55,0\n"))
