from pathlib import Path

import ezdxf
import pytest

from geo_risk import assess, load_study
from tests.support.circles import circle, circles_study

STUDIES = Path(__file__).parent.parent / "studies"
AWKWARD = """</script><img src=x onerror="alert(1)"> {{7*7}} {# ${x} $a^b$ 'q' %%d &amp; \\n [% 1 %]"""
WIND = "from,percent,speed_m_s\nN,40,4\nNE,5,3\nE,5,3\nSE,5,3\nS,5,3\nSW,0,3\nW,15,6\nNW,15,4\n"


def in_csv(text):
    return '"' + text.replace('"', '""') + '"'


@pytest.fixture(scope="session")
def awkward():
    """A name that each kind of file could mistake for its own markup."""
    return AWKWARD


@pytest.fixture(scope="session")
def circles():
    """Four lethal circles of 50 m, each 1e-6 a year, about (500000 ± 30, 6180000 ± 30)."""
    return assess(load_study(STUDIES / "four_circles"))


@pytest.fixture(scope="session")
def shop(tmp_path_factory):
    """On a local plan in millimetres, north 30° off its y axis: a circle of 20 m at (100, 50), with awkward names."""
    folder = tmp_path_factory.mktemp("shop")
    plan = ezdxf.new(units=ezdxf.units.MM)
    plan.modelspace().add_lwpolyline([(60e3, 20e3), (140e3, 20e3), (140e3, 80e3), (60e3, 80e3)], close=True)
    plan.modelspace().add_text("Литейный цех").set_placement((62e3, 76e3))
    plan.saveas(folder / "plan.dxf")
    name = in_csv(AWKWARD)
    files = {
        "study.toml": f"name = '''{AWKWARD}'''\nattribution = '''© {AWKWARD}'''\nmethod = 'mchs-533'\n"
        "crs = 'local'\nnorth_deg = 30\n[wind]\ncalm_percent = 10\nrose = 'wind.csv'\n"
        "[grid]\ncell_size_m = 0.5\nlevels = [1e-6]\n[layers]\nsite_plan = 'plan.dxf'\n"
        "equipment = 'equipment.csv'\nscenarios = 'scenarios.csv'\npopulation = 'population.csv'\n",
        "wind.csv": WIND,
        "equipment.csv": f"id,type,x,y\n{name},custom,100,50\n",
        "scenarios.csv": f"equipment,name,frequency_per_year,outcome,radius_m,lethality\n"
        f"{name},{name},2e-6,zone,20,1\n",
        "population.csv": f"id,name,people,wkt\nnear,{name},2,"
        '"POLYGON ((108 44, 114 44, 114 48, 108 48, 108 44))"\nfar,=1+1,3,POINT (121 70)\n',
    }
    for file, text in files.items():
        (folder / file).write_text(text, encoding="utf-8")
    return assess(load_study(folder))


@pytest.fixture(scope="session")
def cliff_files(tmp_path_factory):
    """The risk falls from 2e-6 to nothing at 50 m, so three levels share that ring."""
    result = assess(circles_study([circle("T", (0, 0), 50, 2e-6)], levels=(1e-6, 1e-7, 1e-8)))
    return result.write(tmp_path_factory.mktemp("cliff"), export=["dxf"])[0].parent


@pytest.fixture(scope="session")
def circles_files(circles, tmp_path_factory):
    return circles.write(tmp_path_factory.mktemp("circles"), export=["dxf", "kml", "geojson"])[0].parent


@pytest.fixture(scope="session")
def shop_files(shop, tmp_path_factory):
    return shop.write(tmp_path_factory.mktemp("shop_files"), "ru", export=["dxf", "kml", "geojson"])[0].parent
