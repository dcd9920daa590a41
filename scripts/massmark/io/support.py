"""Which analyses a design can support. This is asked up front, and again after quality control."""

from collections import Counter
from dataclasses import replace

import numpy as np

from massmark import Settings
from massmark.arrays import Array
from massmark.errors import listing
from massmark.io.design import Design

LEAST_CLASS_SUBJECTS = 3
LEAST_OUTCOME_SUBJECTS = 10


def subjects_by_level(design: Design) -> dict[str, int]:
    counts = Counter(group for group, _ in set(zip(design.group, design.subject, strict=True)))
    return {level: counts[level] for level in design.levels}


def _sizes(design: Design) -> str:
    return listing(f"{level} has {n}" for level, n in subjects_by_level(design).items())


def why_no_tests(design: Design, least: int) -> str | None:
    """Return why no contrast can be tested with `least` subjects on each side, if none can."""
    counts = subjects_by_level(design.take(design.testable)).values()
    if design.roles["outcome"]:
        varies = len(set(design.take(design.testable).role("outcome") or [])) > 1
        return (
            None
            if varies and sum(counts) > 2
            else "the outcome must vary, over three subjects or more"
        )
    if len(design.levels) < 2:
        return f"there is only one group, {design.levels[0]}"
    if max(counts) < 2 or sum(counts) < 2 * least:
        return f"a test needs {max(least, 2)} subjects in a group, and {_sizes(design)}"
    return None


def as_classes(design: Design, pooled: dict[str, list[str]], usable: Array) -> tuple[Design, Array]:
    """Return the design with classes as its groups, and the rows that it keeps of the `usable` ones.

    `pooled` maps each class to its groups; without it each group is a class. A class needs enough
    subjects to both train on and test. Pooled QC samples stay, for the steps that learn from them.
    """
    if name := design.roles["outcome"]:
        kept = usable & (
            design.is_qc | np.array([value is not None for value in design.columns[name]])
        )
        return design.take(kept), kept
    if pooled:
        renamed = {group: label for label, groups in pooled.items() for group in groups}
        renamed |= {group: group for group in design.roles["qc_groups"]}
        labels = [renamed.get(group, "") for group in design.group]
        order = sorted(pooled, key=lambda label: design.levels[0] not in pooled[label])
        design = replace(
            design, columns=design.columns | {design.roles["group"]: labels}, levels=order
        )
    sizes = subjects_by_level(design.take(usable))
    large = [level for level in design.levels if sizes[level] >= LEAST_CLASS_SUBJECTS]
    levels = large if len(large) > 1 else design.levels
    kept = usable & (design.is_qc | np.isin(design.group, levels))
    return replace(design.take(kept), levels=levels), kept


def why_no_classification(design: Design, settings: Settings) -> str | None:
    """Return what keeps the `classification` settings from a design that `as_classes` returned."""
    sizes = subjects_by_level(design).values()
    if not settings["classifiers"]:
        return "no classifier is listed"
    if design.roles["outcome"]:
        varies = len(set(design.take(~design.is_qc).role("outcome") or [])) > 2
        if not varies or sum(sizes) < LEAST_OUTCOME_SUBJECTS:
            return f"predicting an outcome needs it to vary over {LEAST_OUTCOME_SUBJECTS} subjects or more"
    elif len(sizes) < 2 or min(sizes) < LEAST_CLASS_SUBJECTS:
        return (
            f"it needs two groups of {LEAST_CLASS_SUBJECTS} subjects or more, and {_sizes(design)}"
        )
    if settings["protocol"] == "leave_batch_out":
        study = design.take(~design.is_qc)
        subjects, batches = np.array(study.subject), np.array(study.batch)
        for batch in np.unique(batches):
            others = study.take(~np.isin(subjects, subjects[batches == batch]))
            if len(set(others.group)) < len(set(study.group)):
                return f"leave_batch_out needs subjects of every class that are not in the batch '{batch}'"
    return None
