"""Building the design from the sheet's columns."""

import datetime
import math
import re
from collections import Counter
from typing import Any

import yaml

from massmark import Settings
from massmark.errors import InputError, count, listing, suggest
from massmark.io.design import ONE_GROUP, Design
from massmark.io.numbers import decimal_mark, is_number, to_number
from massmark.study.confounding import check_confounding
from massmark.study.sheet import Sheet, fold

_ROLES = ("group", "outcome", "subject", "batch", "run_order", "spot")
_UNKNOWN = {"", "na", "n/a", "#n/a", "nan"}
_USUAL_REFERENCE = re.compile(
    "controls?|ctrl?|ctl|wt|wild[-_]?type|healthy|normal|untreated|vehicle|placebo|baseline"
)
_MOST_GROUPS = 200


def read_design(sheet: Sheet, settings: Settings) -> tuple[Design, list[str]]:
    """Return the checked design, and what the user should know about it."""
    roles = _headings(sheet, settings)
    design = Design(sheet.samples, {}, roles, [ONE_GROUP])
    notices: list[str] = []
    if roles["group"]:
        _read_groups(sheet, design, notices)
    is_qc = design.is_qc.tolist()
    for name in filter(None, (roles["subject"], *roles["replicates"])):
        # A pooled QC has no subject, so it stands for itself.
        blank = [
            f"{sample} (QC)" if qc else "" for sample, qc in zip(sheet.samples, is_qc, strict=True)
        ]
        design.columns.setdefault(name, _labels(sheet, name, blank))
    if roles["batch"]:
        design.columns[roles["batch"]] = _labels(sheet, roles["batch"])
    for name in roles["covariates"]:
        design.columns.setdefault(name, read_variable(sheet, name))
    if roles["outcome"]:
        design.columns[roles["outcome"]] = read_variable(sheet, roles["outcome"])
        if not design.is_numeric(roles["outcome"]):
            raise InputError(
                f"{sheet.path}: design.outcome needs numbers, and '{roles['outcome']}' holds labels. "
                "Name it in design.group instead."
            )
    if roles["run_order"]:
        design.columns[roles["run_order"]] = _run_order(sheet, roles["run_order"])
    if roles["spot"]:
        design.columns.setdefault(roles["spot"], sheet.columns[roles["spot"]])
    notices += _describe(sheet, design)
    if check_confounding(design, sheet.path):
        design.confounded = True
        notices.append(
            f"'{roles['group']}' is confounded with '{roles['batch']}', which the config accepts. "
            "Any difference between the groups may be a difference between batches."
        )
    return design, notices


def match_level(value: Any, levels: list[str], key: str) -> str:
    """Return the level that a config value names. A 1 may stand for 1.0 or 001, and false for `no`."""
    found = [each for each in levels if isinstance(value, str) and fold(each) == fold(value)]
    found = found or [each for each in levels if _in_yaml(each) == _in_yaml(value)]
    if len(found) > 1:
        raise InputError(f"{key} could be any of {listing(found)}. Put it in quotes.")
    if not found:
        raise InputError(
            f"{key} is '{value}', which is no group in the sheet. {suggest(str(value), levels)}"
        )
    return found[0]


def _in_yaml(value: Any) -> tuple[Any, bool]:
    """Return the number or boolean that YAML makes of the value, or else the value."""
    try:
        read = yaml.safe_load(str(value))
    except (yaml.YAMLError, ValueError, RecursionError):
        read = value
    return read if isinstance(read, int | float) else value, isinstance(read, bool)


def natural_order(text: str) -> list[Any]:
    """Return a sorting key that puts day2 before day10."""
    parts = re.split(r"([0-9]{1,30})", text.casefold())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)]


def _headings(sheet: Sheet, settings: Settings) -> Settings:
    def heading(name: str, role: str) -> str:
        sheet.column(name, f"design.{role}")
        return sheet.heading(name) or name

    roles = dict(settings)
    for role in _ROLES:
        roles[role] = heading(settings[role], role) if settings.get(role) else None
    for role in ("replicates", "covariates"):
        roles[role] = [heading(name, role) for name in settings[role]]
    roles["spot"] = roles["spot"] or sheet.heading("spot")
    if not roles["group"] and not roles["outcome"]:
        raise InputError(
            "design.group is missing. Name the column of the groups to compare: one of "
            f"{listing(sheet.columns, 20)}."
        )
    if roles["replicates"] and not roles["subject"]:
        raise InputError("design.replicates are nested in a subject. Set design.subject as well.")
    if not roles["group"] and (roles["qc_groups"] or roles["reference"] is not None):
        raise InputError(
            "design.qc_groups and design.reference name groups. Set design.group as well."
        )
    tested = roles["outcome"] or roles["group"]
    if tested in (roles["subject"], *roles["covariates"], *roles["replicates"]):
        raise InputError(
            f"the column '{tested}' is what is tested, so it cannot also be the subject, a "
            "replicate level or a covariate. Give it one role in 'design'."
        )
    return roles


def _labels(sheet: Sheet, name: str, blank: list[str] | None = None) -> list[str]:
    """Return a column of labels. An empty cell takes its row's `blank`, or else is refused."""
    cells = [cell or (blank[row] if blank else "") for row, cell in enumerate(sheet.columns[name])]
    first: dict[str, int] = {}
    for row, cell in enumerate(cells):
        if not cell:
            raise sheet.fault(row, f"'{name}' is empty. Fill it in, or remove the line.")
        other = first.setdefault(fold(cell), row)
        if cells[other] != cell:
            raise sheet.fault(
                row,
                f"'{name}' is '{cell}' here and '{cells[other]}' on line {sheet.lines[other]}. "
                "They differ only in case or spacing: spell them alike, or set them further apart.",
            )
    return cells


def _read_groups(sheet: Sheet, design: Design, notices: list[str]) -> None:
    roles, name = design.roles, design.roles["group"]
    design.columns[name] = _labels(sheet, name)
    found = sorted(set(design.columns[name]), key=lambda level: (natural_order(level), level))
    roles["qc_groups"] = [match_level(v, found, "design.qc_groups") for v in roles["qc_groups"]]
    roles["blank_groups"] = [
        match_level(v, found, "design.blank_groups") for v in roles["blank_groups"]
    ]
    roles["qc_groups"] = list(dict.fromkeys(roles["qc_groups"] + roles["blank_groups"]))
    levels = [level for level in found if level not in roles["qc_groups"]]
    if not levels:
        raise InputError("design.qc_groups lists every group. Keep the study's own groups out.")
    if len(levels) > max(10, len(design.samples) / 3) and all(map(is_number, levels)):
        raise InputError(
            f"{sheet.path}: the column '{name}' holds {len(levels)} different numbers. To test a "
            "continuous variable, name it in design.outcome in place of design.group."
        )
    if len(levels) > _MOST_GROUPS:
        raise InputError(
            f"{sheet.path}: the column '{name}' has {len(levels)} groups, over the limit of "
            f"{_MOST_GROUPS}. Check that design.group names the right column."
        )
    if roles["reference"] is not None:
        roles["reference"] = match_level(roles["reference"], levels, "design.reference")
    else:
        usual = [level for level in levels if _USUAL_REFERENCE.fullmatch(fold(level))]
        roles["reference"] = (usual or levels)[0]
        if len(levels) > 1 and not roles["outcome"]:
            notices.append(
                f"Groups are compared with '{roles['reference']}'. Set design.reference to choose "
                "another."
            )
    design.levels = sorted(levels, key=lambda level: level != roles["reference"])
    if pools := [level for level in levels if re.fullmatch("qcs?|pool(ed|s)?(qc)?", fold(level))]:
        notices.append(
            f"The group '{pools[0]}' is tested like any other. If it is pooled quality control, "
            "list it in design.qc_groups."
        )


def read_variable(sheet: Sheet, name: str) -> list[Any]:
    """Return floats if the column is numeric and labels if not, with None for a missing cell."""
    cells = sheet.columns[name]
    known = [cell for cell in cells if cell.lower() not in _UNKNOWN]
    if 2 * sum(map(is_number, known)) <= len(known):
        labels = _labels(sheet, name, ["NA"] * len(cells))
        return [None if label.lower() in _UNKNOWN else label for label in labels]
    try:
        mark = decimal_mark(zip(sheet.lines, cells, strict=True))
    except InputError as error:
        raise InputError(f"{sheet.path}, column '{name}', {error}") from None
    values = []
    for row, cell in enumerate(cells):
        value = to_number(cell, mark)
        if value is None or abs(value) > 1e100:
            raise sheet.fault(
                row,
                f"'{name}' is '{cell}', but its other cells are numbers with '{mark}' as decimal "
                "mark. Write a number, or leave the cell empty.",
            )
        values.append(None if math.isnan(value) else value)
    return values


def _run_order(sheet: Sheet, name: str) -> list[float]:
    """Return numbers as they are, and ISO dates or times as their ranks."""
    cells = sheet.columns[name]
    if 2 * sum(map(is_number, cells)) > len(cells):
        values = read_variable(sheet, name)
    else:
        times = [_moment(cell) for cell in cells]
        ranks = {time: float(rank) for rank, time in enumerate(sorted(set(filter(None, times))), 1)}
        values = [ranks[time] if time else None for time in times]
    if None in values:
        row = values.index(None)
        raise sheet.fault(
            row, f"'{name}' is '{cells[row]}'. Give a number, or a time such as 2024-03-01 14:05."
        )
    return values


def _moment(cell: str) -> datetime.datetime | None:
    try:
        moment = datetime.datetime.fromisoformat(cell)
    except ValueError:
        return None
    return moment if moment.tzinfo else moment.replace(tzinfo=datetime.UTC)


def _describe(sheet: Sheet, design: Design) -> list[str]:
    notices = []
    unknown = [design.samples[row] for row in (~design.testable & ~design.is_qc).nonzero()[0]]
    if not design.testable.any():
        raise InputError(f"{sheet.path}: no sample has every covariate. Fill in or drop some.")
    if unknown:
        notices.append(
            f"Left out of the tests for lack of a covariate or outcome: {listing(unknown)}."
        )
    study = design.take(~design.is_qc)
    groups = Counter(subject for subject, _ in set(zip(study.subject, study.group, strict=True)))
    if paired := sum(number > 1 for number in groups.values()):
        notices.append(
            f"The design is taken as paired: {count(paired, 'subject')} of {len(groups)} in more "
            f"than one group. If '{design.roles['subject']}' only starts its numbering afresh in "
            "each group, give every subject a name of its own."
        )
    if not design.roles["subject"]:
        notices.append("design.subject is not set, so each row counts as an independent subject.")
    return notices
