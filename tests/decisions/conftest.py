import pytest

from geo_risk import assess, load_study

ONE_ITEM = "id,type,x,y\nT1,custom,0,0\n"


@pytest.fixture
def run_site(make_study):
    """Assesses a bare site plan. `zones` are rows of equipment, frequency and lethal radius."""

    def run(keys="", *, zones=(), calm=100, files=None, **layers):
        if zones:
            rows = "".join(f"{item},zone {n},{f},zone,{r}\n" for n, (item, f, r) in enumerate(zones, 1))
            layers["scenarios"] = "equipment,name,frequency_per_year,outcome,radius_m\n" + rows
        rose = 'rose = "wind.csv"\n' if "wind" in layers else ""
        method = "" if "method" in keys else 'method = "mchs-533"\n'
        toml = f'{method}crs = "local"\n{keys}\n[wind]\ncalm_percent = {calm}\n{rose}'
        path = make_study(toml, **{"equipment": ONE_ITEM} | layers)
        for name, text in (files or {}).items():
            (path.parent / name).write_text(text, encoding="utf-8")
        return assess(load_study(path), cores=1)

    return run


@pytest.fixture
def box():
    return lambda x0, y0, x1, y1: f'"POLYGON (({x0} {y0}, {x1} {y0}, {x1} {y1}, {x0} {y1}, {x0} {y0}))"'


@pytest.fixture
def near():
    return lambda expected, rel=1e-6: pytest.approx(expected, rel=rel, abs=0)
