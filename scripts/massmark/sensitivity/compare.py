"""The tables that compare the scenarios."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from itertools import combinations
from typing import Any

import numpy as np

from massmark.io.features import FeatureMatrix
from massmark.io.results import read_records
from massmark.sensitivity.catalogue import Catalogue

Records = list[dict[str, Any]]
Finding = tuple[int, str]
"""A place in the catalogue, and a contrast."""

COLUMNS = {
    "sensitivity": (
        *("feature", "contrast", "n_scenarios", "n_significant", "n_same_sign", "n_total"),
        *("log2_fc_min", "log2_fc_median", "log2_fc_max", "q_main", "mz", "rt_s"),
    ),
    "scenarios": (
        *("scenario", "changes", "findings", "overlap_with_main"),
        *("classifier", "metric", "estimate", "low", "high"),
    ),
    "choices": ("choice", "pairs", "findings_changed", "score_change"),
}


@dataclass
class Result:
    """choices: its value of each setting that any scenario changes. scores: AUC or Q², by classifier.

    tests: its row of differential.tsv for each finding of any scenario. source: what made them.
    """

    name: str
    choices: dict[str, str]
    source: str
    found: frozenset[Finding]
    tests: dict[Finding, dict[str, Any]]
    scores: Records


def load_results(scenarios: Records) -> tuple[list[Result], Catalogue]:
    """Each scenario has a `name`, `choices`, `fdr`, and the paths of its files. A file is read once."""
    catalogue = Catalogue()
    places = cache(lambda path: catalogue.add(FeatureMatrix.load(path)))
    sources = {(each["matrix"], each["differential"], each["fdr"]): None for each in scenarios}

    def tested(matrix: str, differential: str) -> dict[Finding, dict[str, Any]]:
        own, rows = places(matrix), read_records(differential, ("log2_fc", "q", "low", "high"))
        return {(own[row["feature"]], row["contrast"]): row for row in rows if row["q"] is not None}

    # Two passes keep only the findings in memory, however many scenarios there are.
    found = {
        s: frozenset(k for k, row in tested(*s[:2]).items() if row["q"] < s[2]) for s in sources
    }
    wanted = frozenset().union(*found.values())
    tests = {s: {k: row for k, row in tested(*s[:2]).items() if k in wanted} for s in sources}
    results = []
    for each in scenarios:
        source = each["matrix"], each["differential"], each["fdr"]
        scores = read_records(each["performance"], ("estimate", "low", "high"))
        scores = [
            row for row in scores if row["metric"] in ("auc", "q2") and row["estimate"] is not None
        ]
        results.append(
            Result(each["name"], each["choices"], str(source), found[source], tests[source], scores)
        )
    return results, catalogue


def finding_rows(results: list[Result], catalogue: Catalogue) -> Records:
    """Return the findings of any scenario, the sturdiest first. Its sign is that of most that find it."""
    rows = []
    for finding in sorted(frozenset().union(*(each.found for each in results))):
        measured = [each for each in results if finding in each.tests]
        effects = np.array([each.tests[finding]["log2_fc"] for each in measured])
        significant = np.array([finding in each.found for each in measured])
        sign = np.sign(np.sign(effects[significant]).sum() or effects[significant][0])
        counts = (len(measured), significant.sum(), np.sum(np.sign(effects) == sign), len(results))
        row = dict(
            zip(
                COLUMNS["sensitivity"][2:],
                (*counts, *np.quantile(effects, [0, 0.5, 1])),
                strict=False,
            )
        )
        main = results[0].tests.get(finding, {}).get("q")
        rows.append(
            catalogue.features[finding[0]]
            | row
            | {"contrast": finding[1], "q_main": main, "key": finding}
        )
    return sorted(
        rows, key=lambda row: (-row["n_significant"], 1 if row["q_main"] is None else row["q_main"])
    )


def overlap(one: frozenset[Finding], other: frozenset[Finding]) -> float:
    """Jaccard's index. Two empty lists agree."""
    return len(one & other) / len(one | other) if one or other else 1.0


def scenario_rows(results: list[Result]) -> Records:
    main = results[0]
    return [
        score
        | {
            "scenario": each.name,
            "changes": "; ".join(
                f"{k}: {v}" for k, v in each.choices.items() if v != main.choices[k]
            ),
            "findings": len(each.found),
            "overlap_with_main": overlap(each.found, main.found),
        }
        for each in results
        for score in each.scores or [{}]
    ]


def choice_rows(results: list[Result]) -> Records:
    """Average what changes between scenarios that differ in one choice alone.

    A scenario that has no such partner is compared with main, as a choice of its own.
    """
    distinct = list({tuple(each.choices.values()): each for each in reversed(results)}.values())[
        ::-1
    ]
    pairs: dict[str, list[tuple[Result, Result]]] = defaultdict(list)
    for key in results[0].choices:
        alike = defaultdict(list)
        for each in distinct:
            alike[tuple(value for name, value in each.choices.items() if name != key)].append(each)
        pairs[key] = [pair for members in alike.values() for pair in combinations(members, 2)]
    paired = {each.name for own in pairs.values() for pair in own for each in pair}
    pairs |= {each.name: [(results[0], each)] for each in distinct[1:] if each.name not in paired}
    rows = [
        _choice(
            key,
            [1 - overlap(a.found, b.found) for a, b in own],
            [zip(a.scores, b.scores, strict=False) for a, b in own],
        )
        for key, own in pairs.items()
        if own
    ]
    if within := [combinations(each.scores, 2) for each in distinct if len(each.scores) > 1]:
        rows.append(_choice("classifier", [0.0] * len(within), within))
    return sorted(rows, key=lambda row: (-row["findings_changed"], -(row["score_change"] or 0)))


def _choice(name: str, changed: list[float], scores: list[Any]) -> dict[str, Any]:
    gaps = [abs(a["estimate"] - b["estimate"]) for own in scores for a, b in own]
    values = (name, len(changed), float(np.mean(changed)), float(np.mean(gaps)) if gaps else None)
    return dict(zip(COLUMNS["choices"], values, strict=True))
