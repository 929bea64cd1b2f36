"""All the sections of a run, in reading order."""

from geo_risk.common.workers import Workers
from geo_risk.measures.assessment import Assessment
from geo_risk.measures.core.damage_zones import damage_zones_section
from geo_risk.measures.core.individual_risk import individual_risk_section
from geo_risk.measures.core.potential_risk import potential_risk_section
from geo_risk.measures.core.run_info import run_info_section
from geo_risk.measures.core.site import scenarios_section, site_section
from geo_risk.measures.core.societal_risk import societal_risk_section
from geo_risk.measures.decisions import decision_sections
from geo_risk.measures.dossier import Dossier
from geo_risk.measures.rooms import room_sections
from geo_risk.measures.trees import tree_sections


def compile_dossier(assessment: Assessment, workers: Workers) -> Dossier:
    study, notes = assessment.study, assessment.notes
    sections = (
        site_section(study),
        *tree_sections(assessment.context),
        scenarios_section(assessment),
        damage_zones_section(assessment, workers),
        potential_risk_section(assessment),
        *room_sections(assessment.context),
        individual_risk_section(assessment),
        societal_risk_section(assessment),
        *decision_sections(assessment),
        run_info_section(study, notes),
    )
    return Dossier(study, sections, notes, assessment)
