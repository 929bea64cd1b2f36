"""A whole set of results, ready for any export."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from geo_risk.common.notes import Notes
from geo_risk.measures.section import Section, Table
from geo_risk.study.study import Study

if TYPE_CHECKING:
    from geo_risk.measures.assessment import Assessment


@dataclass(frozen=True)
class Dossier:
    study: Study
    sections: tuple[Section, ...]
    notes: Notes
    assessment: "Assessment | None" = None  # the express assessment has no risk field
    name: str = "risk"  # of its GeoPackage and of the other files named after it

    @property
    def tables(self) -> dict[str, Table]:
        return {table.name: table for section in self.sections for table in section.tables}

    @property
    def summary(self) -> dict[str, Any]:
        return {key: value for section in self.sections for key, value in section.summary.items()}

    def hiding(self, *layers: str) -> "Dossier":
        """With these layers switched off when a map opens."""

        def hidden(table: Table) -> Table:
            return (
                replace(table, style=replace(table.style, visible=False))
                if table.name in layers and table.style
                else table
            )

        sections = (replace(section, tables=tuple(map(hidden, section.tables))) for section in self.sections)
        return replace(self, sections=tuple(sections))
