"""One scenario's page, as plain data."""

from typing import Any

from massmark.report import summary
from massmark.report.brief import BRIEF_SECTIONS, page_of
from massmark.report.candidates import candidates_section
from massmark.report.diagnostics import diagnostics_section
from massmark.report.differences import differences_section
from massmark.report.discrimination import discrimination_section, prediction_section
from massmark.report.extras import (
    bayes_section,
    bayes_warnings,
    blocks_section,
    composition_section,
)
from massmark.report.methods import methods_section
from massmark.report.outcome import Outcome
from massmark.report.proteins import complexes_section, mapdia_section, table_section
from massmark.report.quality import quality_section
from massmark.report.runs import mwda_section, runs_section
from massmark.report.signature import signature_section
from massmark.report.spectra import spectra_section
from massmark.report.unwanted import unwanted_section

SECTIONS = (
    candidates_section,
    spectra_section,
    runs_section,
    table_section,
    quality_section,
    unwanted_section,
    differences_section,
    diagnostics_section,
    mwda_section,
    mapdia_section,
    complexes_section,
    discrimination_section,
    signature_section,
    blocks_section,
    bayes_section,
    composition_section,
    prediction_section,
    *BRIEF_SECTIONS,
    methods_section,
)


def compose_page(outcome: Outcome) -> dict[str, Any]:
    sections = [section for make in SECTIONS if (section := make(outcome))]
    return page_of(
        summary.findings(outcome), summary.warnings(outcome) + bayes_warnings(outcome), sections
    )
