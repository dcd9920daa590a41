"""The page of a scenario that has no feature matrix: a plan, isotope patterns, or an image."""

from dataclasses import asdict
from typing import Any

from massmark.report import charts
from massmark.report.imaging import imaging_section
from massmark.report.isotopes import isotopes_section
from massmark.report.parts import Section
from massmark.report.planning import layout_section, power_section, randomisation_section
from massmark.report.shown import Shown

BRIEF_SECTIONS = (
    imaging_section,
    isotopes_section,
    power_section,
    randomisation_section,
    layout_section,
)


def page_of(findings: list[str], warnings: list[str], sections: list[Section]) -> dict[str, Any]:
    for figure in (figure for section in sections for figure in section.figures):
        figure.spec = charts.sized(figure.spec, 960 if figure.wide else 480)
    return {"findings": findings, "warnings": warnings, "sections": list(map(asdict, sections))}


def compose_brief(shown: Shown) -> dict[str, Any]:
    """The sections' text moves up into the findings."""
    sections, findings = [section for make in BRIEF_SECTIONS if (section := make(shown))], []
    for section in sections:
        findings += section.text
        section.text = []
    return page_of(findings, shown.notices, sections)
