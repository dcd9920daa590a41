"""The report's account of the classifiers."""

from massmark.errors import listing
from massmark.report.outcome import Outcome
from massmark.report.parts import Section, table_of

_HEADINGS = {
    "classifier": "Classifier",
    "metric": "Metric",
    "estimate": "Estimate",
    "low": "95% from",
    "high": "to",
}


def discrimination_section(outcome: Outcome) -> Section | None:
    if not outcome.performance:
        return None
    text = (
        f"The classes are {listing(outcome.classification['classes'])}. In each of "
        f"{outcome.settings['classification']['splits']} splits, a third of the subjects were held "
        "out with all their replicates. Normalisation, imputation and the classifier were learned "
        "from the others."
    )
    caption = "Per subject. The intervals allow for the overlap between splits."
    return Section(
        "Classification",
        [text],
        [],
        [table_of("Performance", caption, _HEADINGS, outcome.performance)],
    )
