import math
from contextlib import suppress
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from geo_risk import InputError
from geo_risk.study.readers.directions import parse_direction
from geo_risk.study.readers.encoding import decode
from geo_risk.study.readers.numbers import parse_number

seeded = settings(derandomize=True, max_examples=300, deadline=None, database=None)
ANY_CELL = st.none() | st.booleans() | st.integers() | st.floats() | st.text() | st.just(10**400)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *((f"20{space}000", 20_000) for space in " \xa0\u202f\u2009\u2007'’"),
        ("1 234 567,5", 1_234_567.5),
        ("1,234,567.5", 1_234_567.5),
        ("1.234.567,5", 1_234_567.5),
        ("0,900", 0.9),
        ("1234,567", 1234.567),
        (",5", 0.5),
        ("−12,5", -12.5),
        ("+7.", 7),
        ("1,5E-6", 1.5e-6),
        ("1,5Е-06", 1.5e-6),
        ("1,500E-6", 1.5e-6),
        ("1,5·10⁻⁶", 1.5e-6),
        ("1,5 × 10^-6", 1.5e-6),
        ("1.5*10^(-6)", 1.5e-6),
        ("1,5х10-6", 1.5e-6),
        ("2·10³", 2000),
        ("10⁻⁶", 1e-6),
    ],
)
def test_numbers_as_people_write_them(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize(
    "cell",
    ["", "NaN", "inf", "1e999", "1_000", "12 5", "1,2,3", "10-6", "2·106", "5²", "5 m", "1.5.", True, date(2024, 5, 1)],
)
def test_what_is_not_surely_a_number_is_refused(cell):
    with pytest.raises(InputError, match="found"):
        parse_number(cell)


def test_a_percent_sign_is_taken_only_for_a_share():
    assert parse_number("90 %", percent_is=0.01) == 0.9
    assert parse_number("17,5%", percent_is=1) == 17.5
    with pytest.raises(InputError, match="no share"):
        parse_number("90%")


def test_the_decimal_setting_settles_three_digits_after_a_mark():
    assert [parse_number(text, mark) for mark in ",." for text in ("1,234", "1.234")] == [1.234, 1234, 1234, 1.234]
    with pytest.raises(InputError, match=r"1\.234 or 1234; set decimal"):
        parse_number("1,234")


@pytest.mark.parametrize(
    ("cells", "degrees"),
    [
        (("N", "n", "С", "C", "north", "Север", "северный", "360", 0, "0°"), 0),
        (("NE", "СВ", "с-в", "CB", "North-East", "северо-восточный", "45°", 45.0), 45),
        (("ССВ", "NNE", "22,5", "северо-северо-восток"), 22.5),
        (("В", "E", "восток"), 90),
        (("ЮВ", "юго-восток"), 135),
        (("Ю", "S", "южный"), 180),
        (("ЗЮЗ", "WSW"), 247.5),
        (("З", "W", "westerly"), 270),
        (("СЗ", "NW", "315 град."), 315),
    ],
)
def test_directions(cells, degrees):
    assert {parse_direction(cell) for cell in cells} == {degrees}


@pytest.mark.parametrize("cell", ["NS", "-10", 361, "up", math.nan])
def test_an_unknown_direction_is_refused(cell):
    with pytest.raises(InputError, match="allowed: N"):
        parse_direction(cell)


@seeded
@given(ANY_CELL | st.text("0123456789 .,'eE+-−·x^()%⁻⁶²\xa0", max_size=12), st.sampled_from([None, ".", ","]))
def test_any_cell_gives_a_finite_number_or_our_error(cell, decimal):
    with suppress(InputError):
        assert math.isfinite(parse_number(cell, decimal, 0.01))


@seeded
@given(st.floats(allow_nan=False, min_value=-1e300, max_value=1e300), st.sampled_from(".,"))
def test_a_written_number_reads_back(value, mark):
    assert parse_number(repr(value).replace(".", mark), mark) == value
    assert parse_number(f"{value % 1e9:,.2f}".replace(",", "\xa0").replace(".", mark)) == round(value % 1e9, 2)


@seeded
@given(ANY_CELL | st.text("NSEWСВЮЗ -°0369.,", max_size=6))
def test_any_cell_gives_a_bearing_or_our_error(cell):
    with suppress(InputError):
        assert 0 <= parse_direction(cell) < 360


@seeded
@given(st.binary(max_size=40), st.sampled_from([None, "cp1251", "utf-16", "hex", "no such", "\0"]))
def test_any_bytes_give_text_or_our_error(data, encoding):
    with suppress(InputError):
        assert isinstance(decode(data, encoding)[0], str)
