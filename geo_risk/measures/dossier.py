"""A whole set of results, ready for any export."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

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

    @property
    def tables(self) -> dict[str, Table]:
        return {table.name: table for section in self.sections for table in section.tables}
