"""All the files of a run."""

from collections.abc import Collection
from pathlib import Path

from geo_risk.export.geopackage import write_geopackage
from geo_risk.export.staging import staged
from geo_risk.export.summary import summary_json
from geo_risk.measures.dossier import Dossier

RASTER = "potential_risk.tif"


def write_results(
    dossier: Dossier, folder: Path | str, lang: str = "en", *, formats: Collection[str] = (), name: str = "risk"
) -> list[Path]:
    """Writes them whole or not at all. `name` is that of the GeoPackage, the QGIS project and the `formats`."""
    with staged(folder, dossier.study) as stage:
        write_geopackage(dossier, stage / f"{name}.gpkg", lang)
        if dossier.assessment is not None:
            dossier.assessment.raster.write_cog(stage / RASTER)
        (stage / "summary.json").write_text(summary_json(dossier, lang), encoding="utf-8")
        names = sorted(path.name for path in stage.iterdir())
    return [Path(folder) / written for written in names]
