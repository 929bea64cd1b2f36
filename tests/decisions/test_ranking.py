import pytest

from geo_risk import InputError
from geo_risk.reference.matrices import SEVERITIES, risk_matrices

SITE = {
    "equipment": "id,type,x,y\nA,custom,0,0\nB,custom,1000,0\n",
    "zones": [("A", 2e-4, 20), ("A", 1e-6, 100), ("B", 1e-5, 50), ("B", 3e-2, 5)],
    "population": "id,use,people,x,y\ncrew,staff,1,10,0\nflats,residential,30,80,0\nhouse,residential,4,1030,0\n"
    "far,residential,500,5000,0\n",
}


def test_shares_and_the_accidents_that_stand_out(run_site, near):
    result = run_site(**SITE)
    ranking = result.summary()["ranking"]
    # Deaths a year: A has 2e-4·1 + 1e-6·31, of which 3e-5 off the site; B has 1e-5·4, all off it.
    first, second = ranking["equipment"]
    assert (first["equipment"], second["equipment"]) == ("A", "B")
    assert (first["collective_share"], first["off_site_share"], second["off_site_share"]) == near(
        (231 / 271, 3 / 7, 4 / 7)
    )
    assert [each["scenario"] for each in ranking["scenarios"]] == ["zone 1", "zone 3", "zone 2", "zone 4"]
    assert ranking["most_probable_scenario"]["scenario"] == "zone 4"
    assert (ranking["worst_scenario"]["scenario"], ranking["worst_scenario"]["most_deaths"]) == ("zone 2", near(31))
    assert ranking["fatal_accident_frequency"] == near(2.11e-4)
    assert (ranking["people_at_risk"], ranking["mean_individual_risk"]) == near((35, 2.71e-4 / 35))
    assert ranking["most_casualties"] == near(31)
    scenarios = result.table("scenario_ranking")
    assert list(scenarios["severity"]) == ["critical", "catastrophic", "catastrophic", "non_critical"]
    assert ("".join(scenarios["level_five_rows"]), "".join(scenarios["level_six_rows"])) == ("BAAB", "AAAC")
    assert list(result.table("scenarios_matrix_five_rows")["catastrophic"]) == ["A", "A", "A", "A: 2", "B"]


def test_with_no_people_casualties_are_unknown_and_not_zero(run_site):
    ranking = run_site(zones=[("T1", 1e-6, 50)]).summary()["ranking"]
    assert [ranking[key] for key in ("most_casualties", "fatal_accident_frequency", "worst_scenario")] == [None] * 3
    assert ranking["equipment"][0]["collective_share"] is None


@pytest.mark.parametrize(
    ("frequency", "five", "six"),
    [
        (2, "AAAC", "AAAB"),
        (1, "AABC", "AABC"),
        (0.05, "AABC", "AACC"),
        (1e-4, "ABBC", "AACD"),
        (0.1 * 1e-5, "ABCD", "ABDD"),
        (2e-7, "BCCD", "BCDD"),
    ],
)
def test_the_matrices_are_the_printed_ones(frequency, five, six):
    columns = range(len(SEVERITIES))
    assert ["".join(matrix.level([frequency] * 4, columns)) for matrix in risk_matrices().values()] == [five, six]


def test_a_hazard_register_fills_both_matrices(run_site):
    result = run_site(
        zones=[("T1", 1e-6, 50)],
        hazards="id,equipment,severity,frequency_per_year,likelihood,guide_word\n"
        "H1,Node 7,negligible,,rare,less\nH2,T1,Критическое,2e-7,,more\nH3,,catastrophic,,возможное,none\n",
    )
    register = result.table("hazards")
    assert list(register["id"] + register["level_five_rows"] + register["guide_word"]) == [
        "H3Anone",
        "H2Cmore",
        "H1Dless",
    ]
    assert result.summary()["risk_matrices"]["hazards"]["six_rows"] == {"A": 1, "B": 0, "C": 1, "D": 1}
    assert result.table("hazards_matrix_six_rows")["critical"][5] == "C: 1"


def test_a_hazard_needs_one_frequency(run_site):
    with pytest.raises(InputError, match=r"(?s)H1.*neither.*H2.*both"):
        run_site(
            zones=[("T1", 1e-6, 50)],
            hazards="id,severity,frequency_per_year,likelihood\nH1,critical,,\nH2,critical,1e-3,rare\n",
        )
