"""The findings and the warnings, in plain words."""

from collections import Counter
from itertools import compress
from typing import Any

from massmark.errors import count, listing
from massmark.io.support import subjects_by_level
from massmark.report.outcome import Outcome

_MOST_CONTRASTS = 8
_FLAGS = {
    "noisy": "much noisier than the others",
    "saturated": "cut off at the detector's limit",
    "truncated": "recorded over only part of the m/z range",
    "duplicated": "a copy of another sample",
    "outlying": "unlike all other samples",
    "mislabelled": "closer to another subject than to its own replicates",
}


def findings(outcome: Outcome) -> list[str]:
    return [
        _study(outcome),
        *_differences(outcome),
        *_candidates(outcome),
        *_discrimination(outcome),
    ]


def _study(outcome: Outcome) -> str:
    used = outcome.design.take(outcome.usable)
    study = used.take(~used.is_qc)
    groups = listing(f"{level} {n}" for level, n in subjects_by_level(study).items())
    pools = int(used.is_qc.sum())
    return (
        f"{count(outcome.matrix.values.shape[1], 'feature was', 'features were')} measured in "
        f"{count(len(study.samples), 'sample')} from {count(len(set(study.subject)), 'subject')}"
        + (f" ({groups})" if len(used.levels) > 1 else "")
        + (f", and in {count(pools, 'pooled QC sample')}." if pools else ".")
    )


def _change(outcome: Outcome, record: dict[str, Any]) -> str:
    effect = record["log2_fc"]
    if outcome.effect_name == "log2 fold change":
        return f"{2 ** min(abs(effect), 99):.1f} times {'higher' if effect > 0 else 'lower'}"
    return f"{outcome.effect_name} {effect:+.3g}"


def _differences(outcome: Outcome) -> list[str]:
    tests, lines = outcome.tested(), []
    for contrast, records in list(tests.items())[:_MOST_CONTRASTS]:
        found = [record for record in records if record["q"] < outcome.fdr]
        name = contrast.replace("_vs_", " against ")
        verb = "follow it" if outcome.design.roles["outcome"] else "differ"
        line = (
            f"{name}: {len(found) or 'none'} of {count(len(records), 'tested feature')} {verb}, at a "
            f"false discovery rate of {100 * outcome.fdr:g}%."
        )
        if found:
            best = found[0]
            line += f" The clearest is {outcome.label(best['feature'])}"
            line += f" ({_change(outcome, best)}, q = {best['q']:.2g})."
        lines.append(line if records else f"{name}: no feature could be tested.")
    if len(tests) > _MOST_CONTRASTS:
        lines.append(
            f"{count(len(tests) - _MOST_CONTRASTS, 'more contrast')} are in the table below."
        )
    return lines


def _candidates(outcome: Outcome) -> list[str]:
    strong = [
        outcome.label(row["feature"]) for row in outcome.candidates if row["evidence"] == "strong"
    ]
    lines = []
    by_presence = [row for row in outcome.candidates if (row["missing_group_q"] or 1) < outcome.fdr]
    if by_presence:
        best = by_presence[0]
        lines.append(
            f"Detected more often in one group than in another: {count(len(by_presence), 'feature')}. "
            f"{outcome.label(best['feature'])} is in {best['detected_compare']:.0%} against "
            f"{best['detected_against']:.0%} of the samples ({best['contrast']})."
        )
    if strong:
        lines.append(
            f"Strong candidates, which pass every check: {len(strong)} ({listing(strong, 5)})."
        )
    elif any(row["evidence"] == "significant" for row in outcome.candidates):
        lines.append("No candidate passes every check. The ranking below gives the concerns.")
    return lines


def _about_correction(outcome: Outcome) -> list[str]:
    method, lines = outcome.settings["unwanted"]["method"], []
    if method in ("ruv_rep", "ruv_iii"):
        lines.append(
            f"{method} sees only what differs between replicates. A hidden batch that keeps each "
            "subject's replicates together goes uncorrected and can give false findings: check with "
            "sva or ruv_2."
        )
    checked = Counter(row["stable_correction"] for row in outcome.candidates)
    if method in ("none", "combat") and checked["no"] > 0.25 * (checked["no"] + checked["yes"]):
        lines.append(
            f"{checked['no']} of {checked['no'] + checked['yes']} significant features are lost once "
            "hidden factors are allowed for. Either a factor outside the design goes with the "
            "groups, or so many features differ that too few are left as controls. Look at the "
            "principal components, and consider unwanted.method."
        )
    return lines


def _discrimination(outcome: Outcome) -> list[str]:
    if not outcome.performance:
        return []
    first = outcome.performance[0]["classifier"]
    scores = {each["metric"]: each for each in outcome.performance if each["classifier"] == first}
    best = scores.get("auc") or scores["q2"]
    if best["estimate"] is None:
        return []
    span = f"{best['estimate']:.2f} (95% interval {best['low']:.2f} to {best['high']:.2f})."
    span += f" The permutation p is {best['permutation_p']:.2g}." if best["permutation_p"] else ""
    span += " That could be chance." * (best["low"] <= (0.5 if "auc" in scores else 0))
    if "q2" in scores:
        return [
            f"On subjects that it had not seen, selected features predicted the outcome with a Q² of {span}"
        ]
    accuracy = scores["accuracy"]
    sizes = Counter(row["truth"] for row in outcome.classified["subjects"])
    return [
        f"On subjects that it had not seen, the classifier ({first}) named the right class in "
        f"{accuracy['estimate']:.0%} of cases ({accuracy['low']:.0%} to {accuracy['high']:.0%}), where "
        f"always naming the largest gives {max(sizes.values()) / sizes.total():.0%}. Its AUC is {span}"
    ]


def _about_classifiers(outcome: Outcome) -> list[str]:
    notes = outcome.classification
    if reason := notes["skipped"]:
        return [f"No classifier was scored: {reason}."] * bool(
            outcome.settings["classification"]["classifiers"]
        )
    lines = []
    wanted = outcome.settings["classification"]["classes"] or outcome.design.levels
    if small := [each for each in wanted if each not in notes["classes"]]:
        lines.append(f"Left out of the classification, for too few subjects: {listing(small)}.")
    if len(notes["models"]) > 1:
        lines.append(
            f"{len(notes['models'])} classifiers were compared. The best one's score is optimistic, as "
            "picking it uses the held-out subjects: report the one that was chosen beforehand."
        )
    if notes["never_tested"]:
        lines.append(
            f"Subjects that no split held out: {notes['never_tested']}. Raise classification.splits."
        )
    for name, model in notes["models"].items():
        if model["failed"]:
            lines.append(
                f"{name} could not be fitted in {count(model['failed'], 'split')}, and there "
                "predicts the class sizes."
            )
    for row in outcome.classified["batch"]:
        if row["metric"] == "auc" and (row["estimate"] or 0) >= 0.65:
            lines.append(
                f"The batch alone predicts the class with an AUC of {row['estimate']:.2f}, so a classifier "
                "may be recognising batches. Try classification.protocol: leave_batch_out."
            )
    return lines


def warnings(outcome: Outcome) -> list[str]:
    notes = outcome.matrix.notes
    lines = [
        *outcome.notices,
        *notes.get("table", {}).get("notices", []),
        *notes["matrix"]["notices"],
    ]
    lines += _about_samples(outcome) + _about_correction(outcome)
    if reason := outcome.inference.get("skipped"):
        lines.append(f"No feature was tested: {reason}.")
    lines += _about_classifiers(outcome)
    untested = Counter(record["status"] for record in outcome.differential if record["p"] is None)
    if untested:
        reasons = listing(
            f"{status.replace('_', ' ')}: {n:,}" for status, n in untested.most_common()
        )
        lines.append(
            f"{untested.total():,} of {len(outcome.differential):,} tests could not be made ({reasons})."
        )
    if filled := int(outcome.matrix.filled.sum()):
        share = filled / outcome.matrix.filled.size
        lines.append(
            f"{share:.0%} of the values were re-measured where no peak was detected; see filled.tsv."
        )
    if outcome.pictures and outcome.settings["maldi"]["transform"]["method"] != "none":
        lines.append(
            "The spectra were transformed before peaks were measured, which shrinks fold changes."
        )
    if outcome.pictures and outcome.pictures.get("peaks_measured", 3) < 3:
        lines.append(
            "The peak width could not be measured, and was guessed. Set maldi.read.resolution."
        )
    return lines


def _about_samples(outcome: Outcome) -> list[str]:
    lines = []
    others = compress(outcome.samples, ~outcome.design.is_blank)
    if excluded := [each for each in others if each["status"] == "excluded"]:
        lines.append(
            f"Excluded: {count(len(excluded), 'sample')} ({listing((e['sample'] for e in excluded), 5)}). "
            f"For {excluded[0]['sample']}: {excluded[0]['reason']}"
        )
    flagged = [each for each in outcome.samples if each["status"] == "flagged"]
    for flag, meaning in _FLAGS.items():
        if names := [each["sample"] for each in flagged if flag in each["flags"].split(", ")]:
            lines.append(
                f"Flagged as {flag} ({meaning}) but still used: {listing(names, 5)}. "
                "To leave such samples out, set qc.exclude."
            )
    return lines
