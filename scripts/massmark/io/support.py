"""Which analyses a design can support. This is asked up front, and again after quality control."""

from collections import Counter

from massmark.errors import listing
from massmark.io.design import Design

LEAST_CLASS_SUBJECTS = 3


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


def classes(design: Design) -> list[str]:
    """Return the groups with enough subjects to both train on and test."""
    return [level for level, n in subjects_by_level(design).items() if n >= LEAST_CLASS_SUBJECTS]


def why_no_classification(design: Design) -> str | None:
    if design.roles["outcome"]:
        return "the outcome is continuous"
    if len(classes(design)) < 2:
        return (
            f"it needs two groups of {LEAST_CLASS_SUBJECTS} subjects or more, and {_sizes(design)}"
        )
    return None
