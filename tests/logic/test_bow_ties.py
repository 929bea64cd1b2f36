from math import exp

import pytest

from geo_risk import assess, load_study
from geo_risk.common.errors import InputError

HEAD = 'method = "mchs-533"\ncrs = "local"\n[wind]\ncalm_percent = 100\n[grid]\ncell_size_m = 2\n'
ITEM = "id,type,x,y\nA,custom,0,0\n"
FAULTS = """
[fault_trees.overfill.gates]
top = { all = ["demand", "trip"] }
demand = { any = ["slip", "gauge"] }
[fault_trees.overfill.events]
slip = { operator_error = "В1", operations_per_year = 100 }
gauge = { typical = "automatic_control" }
trip = { probability = 0.001 }
"""
EVENTS = """
[event_trees.spill]
fault_tree = "overfill"
[event_trees.spill.forks]
foam = { failure_probability = 0.2, works = "put_out", fails = "size" }
ignition = { probability = 0.1, yes = "foam", no = "no_harm" }
size = { branches = { small = 0.75, large = 0.25 } }
"""
ROWS = "equipment,branch,outcome,radius_m\nA,spill.small,zone,10\nA,spill.large,zone,30\n"
TOP = (100 * 0.001 + 0.01) * 0.001


def close(expected, rel=1e-6):
    return pytest.approx(expected, rel=rel, abs=0)


@pytest.fixture
def run(make_study):
    return lambda trees, rows=ROWS, items=ITEM: assess(
        load_study(make_study(HEAD + trees, equipment=items, scenarios=rows))
    )


def one_tree(*forks):
    return "[event_trees.t]\nfrequency_per_year = 1e-4\n[event_trees.t.forks]\n" + "\n".join(forks) + "\n"


def test_a_bow_tie_reaches_the_map_and_keeps_its_harmless_ends(run):
    result = run(FAULTS + EVENTS, items="id,type,count,x,y\nA,custom,2,0,0\n")
    assert result.risk_at(5, 0) == close(2 * TOP * 0.1 * 0.2)
    assert result.risk_at(20, 0) == close(2 * TOP * 0.1 * 0.2 * 0.25)
    listed = result.table("scenarios")
    assert listed.frequency_per_year.sum() == close(2 * TOP)
    harmless = listed[listed.outcome == "no_harm"].frequency_per_year
    assert sorted(harmless) == close([2 * TOP * 0.08, 2 * TOP * 0.9])
    unfed = [warning for warning in result.summary()["warnings"] if "feeds no outcome" in warning]
    assert unfed == ["A: spill.put_out feeds no outcome, and so counts as harmless"]
    assert [part["scenario"] for part in result.explain(5, 0)["contributions"]] == [
        "spill: zone (small)",
        "spill: zone (large)",
    ]


def test_the_results_hold_the_sets_and_the_mean_time(run):
    result = run(FAULTS + EVENTS)
    (top,) = result.summary()["fault_trees"]
    assert top["probability"] == close(0.001 * (1 - exp(-0.11)))
    assert top["mean_time_to_failure_years"] == close(1 / TOP)
    assert list(result.table("minimal_cut_sets").events) == ["slip; trip", "gauge; trip"]
    assert list(result.table("minimal_path_sets").events) == ["trip", "slip; gauge"]
    assert result.table("event_tree_ends").way[0] == "ignition: yes → foam: works"


@pytest.mark.parametrize(
    ("leaf", "frequency"),
    [
        ("frequency_per_year = 3e-4", 3e-4),
        ("probability = 3e-4", 3e-4),
        ("failure_rate_per_hour = 1e-7", 8.76e-4),
        ("failure_rate_per_hour = 1e-7, hours_per_year = 2000", 2e-4),
        ('operator_error = "b3", operations_per_year = 2', 0.02),
        ("probability = 1e-5, operations_per_year = 20", 2e-4),
        ('typical = "cooling_circuit"', 4.3e-3),
        ('gas_line_m = 100, premises = "foundry"', 1.89e-3),
    ],
)
def test_every_kind_of_leaf_feeds_an_outcome(run, leaf, frequency):
    result = run(f"[fault_trees.f.events]\nonly = {{ {leaf} }}\n", "equipment,branch,outcome,radius_m\nA,f,zone,10\n")
    assert result.risk_at(1, 0) == close(frequency)
    bare = any("bare probabilities" in warning for warning in result.summary()["warnings"])
    assert bare == (leaf == "probability = 3e-4")


def test_ways_that_meet_at_one_end_add_up_under_names_of_their_own(run):
    tree = one_tree(
        'a = { probability = 0.1, yes = "fire", no = "b" }', "b = { branches = { fire = 0.5, no_harm = 0.5 } }"
    )
    result = run(tree, "equipment,branch,outcome,radius_m\nA,t.fire,zone,10\n")
    assert result.risk_at(1, 0) == close(1e-4 * (0.1 + 0.9 * 0.5))
    assert len({part["scenario"] for part in result.explain(1, 0)["contributions"]}) == 2


def test_a_tree_on_a_line_takes_its_frequency_by_the_metre(run):
    tree = one_tree("a = { branches = { fire = 0.5, no_harm = 0.5 } }").replace("per_year = 1e-4", "per_m_year = 1e-7")
    rows = "equipment,branch,outcome,radius_m\nA,t.fire,zone,10\n"
    result = run(tree, rows, 'id,type,wkt\nA,custom,"LINESTRING (-100 0, 100 0)"\n')
    assert result.risk_at(0, 6) == close(1e-7 * 0.5 * 16, rel=0.01)
    with pytest.raises(InputError, match="A is not a line"):
        run(tree, rows)


def test_a_tree_that_feeds_nothing_is_warned_of(run):
    result = run(FAULTS + EVENTS, "equipment,frequency_per_year,outcome,radius_m\nA,1e-6,zone,10\n")
    assert any(warning.startswith("spill, overfill: The tree feeds no row") for warning in result.summary()["warnings"])


def chain(length, other):
    return one_tree(*(f'f{i} = {{ probability = 0.5, yes = "f{i + 1}", no = "{other(i)}" }}' for i in range(length)))


@pytest.mark.parametrize(
    ("trees", "message"),
    [
        (one_tree("a = { branches = { x = 0.5, y = 0.4 } }"), r"event_trees\.t\.forks\.a.*sum to 0\.9;"),
        (
            one_tree("a = { branches = { b = 1 } }", "b = { branches = { a = 1 } }"),
            r"event_trees\.t.*loop, . -> . -> .",
        ),
        (one_tree("a = { branches = { bb = 1 } }", "b = { branches = { x = 1 } }"), "no way from 'a' to 'b'"),
        (one_tree('a = { probability = 0.5, yes = "x" }'), r"found probability \+ yes; give one of"),
        (chain(51, lambda i: "safe"), "51 forks deep; the limit is 50"),
        (chain(40, lambda i: f"f{i + 1}"), f"{2**40} ways through the tree; the limit is 1000"),
        (EVENTS, "found 'overfill', and no fault tree of that name"),
        (FAULTS.replace('"gauge"]', '"gauge", "top"]'), r"fault_trees\.overfill.*found a loop"),
        (FAULTS.replace('"gauge"]', '"guage"]'), "found 'guage' in the gate 'demand'.*did you mean 'gauge'"),
        (FAULTS.replace('"gauge"]', '"gauge", "gauge"]'), "found 'gauge' 2 times"),
        (FAULTS.replace("any =", "at_least = 3, of ="), "found 2 inputs; the gate needs at least 3"),
        (FAULTS + "".join(f"e{i} = {{ probability = 0.1 }}\n" for i in range(500)), "at most 500"),
        (FAULTS + EVENTS.replace("small", "smal"), "column branch: found 'spill.small'.*did you mean 'spill.smal'"),
        ("", r"the study has no \[event_trees\]"),
    ],
)
def test_a_faulty_tree_is_an_error_that_names_it(run, trees, message):
    with pytest.raises(InputError, match=message):
        run(trees)


def test_a_row_may_not_give_both_a_branch_and_a_frequency(run):
    with pytest.raises(InputError, match="found a frequency too"):
        run(FAULTS, "equipment,branch,frequency_per_year,outcome,radius_m\nA,overfill,1e-6,zone,10\n")


def test_rows_that_would_share_a_name_are_numbered_and_two_on_one_end_are_warned_of(run):
    rows = "equipment,branch,frequency_per_year,outcome,radius_m\nA,,2e-6,zone,10\nA,,1e-6,zone,10\n"
    result = run(FAULTS, rows + "A,overfill,,zone,10\n" * 2)
    names = {part["scenario"] for part in result.explain(1, 0)["contributions"]}
    assert names == {"zone (1)", "zone (2)", "overfill: zone (1)", "overfill: zone (2)"}
    assert any("feeds several outcomes" in warning for warning in result.summary()["warnings"])
