from typing import get_args

import numpy as np
import pytest
from scipy.stats import norm

from geo_risk.common.calculation import Calculation
from geo_risk.common.text import Text
from geo_risk.export.report.formulas import precise
from geo_risk.export.report.method import PROBITS
from geo_risk.harm.effects import Effects
from geo_risk.harm.people import Person
from geo_risk.reference.options import Options
from tests.report.reading import evaluate, line


@pytest.mark.parametrize(
    ("formula", "values", "result", "lang", "expected"),
    [
        ("√(4·{F}/π)", {"F": 57.0}, 8.51908, "en", "d = √(4·F/π) = √(4·57/π) = 8.519\u00a0m"),
        ("", {}, 2.0, "en", "d = 2\u00a0m"),
        ("{Ef}", {"Ef": 2.0}, 2.0, "en", "d = E_f = 2\u00a0m"),
        ("max(1.5, {a})", {"a": 2.25}, 2.25, "ru", "d = max(1,5; a) = max(1,5; 2,25) = 2,25\u00a0м"),
        ("{a}^(1/3)/{b}", {"a": 8e-6, "b": -2.0}, -0.01, "en", "d = a^(1/3)/b = (8·10⁻⁶)^(1/3)/(−2) = −0.01\u00a0m"),
        ("{a}^({n})", {"a": 4.0, "n": -0.5}, 0.5, "en", "d = a^(n) = 4^(−0.5) = 0.5\u00a0m"),
    ],
)
def test_a_step_reads_as_formula_numbers_and_result(formula, values, result, lang, expected):
    assert line(Calculation(Text("Step"), "d", formula, values, result, Text("m")), lang) == expected


@pytest.mark.parametrize(
    ("value", "digits", "expected"),
    [(0.0, 4, "0"), (9999.7, 4, "10000"), (37440.0, 4, "37 440"), (2.71e9, 4, "2.71·10⁹"), (5.64511, 7, "5.64511")],
)
def test_numbers_keep_their_digits(value, digits, expected):
    assert precise(value, "en", digits) == expected.replace(" ", "\u00a0")


@pytest.mark.parametrize("name", get_args(Options.model_fields["heat_probit"].annotation))
def test_the_printed_heat_probit_is_the_one_used(name):
    used = Person(name, "B1").lethality(Effects(heat_flux_w_m2=np.array(15e3), exposure_s=30.0))
    assert norm.cdf(evaluate(PROBITS[name].format(q=15, t=30)) - 5) == pytest.approx(used, rel=1e-6, abs=0)


@pytest.mark.parametrize("name", get_args(Options.model_fields["blast_probit"].annotation))
def test_the_printed_blast_probit_is_the_one_used(name):
    used = Person("H1", name).lethality(Effects(overpressure_pa=np.array(1.1e5), impulse_pa_s=np.array(9e4)))
    assert norm.cdf(evaluate(PROBITS[name].format(ΔP=1.1e5, I=9e4)) - 5) == pytest.approx(used, rel=1e-6, abs=0)
