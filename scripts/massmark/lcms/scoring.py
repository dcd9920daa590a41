"""Smith's metrics of traces and ridges against their truth (Smith 2014, chapters 9 and 10).

Labels have one value for each centroid, and -1 stands for noise.
"""

import numpy as np

from massmark.arrays import Array, first_per_key, nearest

FOUND_SHARE = 0.5


def _overlaps(truth: Array, found: Array, weights: Array) -> tuple[Array, Array, Array]:
    both = (truth >= 0) & (found >= 0)
    size = int(found.max(initial=0)) + 1
    pairs, index = np.unique(truth[both].astype(np.int64) * size + found[both], return_inverse=True)
    return pairs // size, pairs % size, np.bincount(index, weights[both], len(pairs))


def _share(part: float, whole: float) -> float:
    return float(part / whole) if whole else np.nan


def trace_scores(
    truth: Array, found: Array, intensity: Array, doubtful: Array | None = None
) -> dict[str, float]:
    """A true trace is found if one candidate holds half its summed intensity, and serves no other.

    doubtful: centroids that the truth cannot vouch for. A candidate mostly of those is not counted.
    """
    true, candidate, shared = _overlaps(truth, found, intensity)
    areas, claimed = (np.bincount(each + 1, intensity)[1:] for each in (truth, found))
    hits = np.flatnonzero(shared >= FOUND_SHARE * areas[true])
    hits = hits[first_per_key(candidate[hits], -shared[hits])]
    hits = hits[first_per_key(true[hits], -shared[hits])]
    unsure = (
        np.bincount(found + 1, intensity * (False if doubtful is None else doubtful))[1:]
        > claimed / 2
    )
    unsure[candidate[hits]] = False
    n_true, n_claimed = int(np.sum(areas > 0)), int(np.sum(claimed[~unsure] > 0))
    errors = np.abs(claimed[candidate[hits]] / areas[true[hits]] - 1)
    noise = (truth < 0) & (True if doubtful is None else ~doubtful)
    return {
        "sensitivity": _share(len(hits), n_true),
        "precision": _share(len(hits), n_claimed),
        "f1": _share(2 * len(hits), n_true + n_claimed),
        "quantitation_error": float(np.median(errors)) if len(hits) else np.nan,
        "sample_sensitivity": _share(shared[hits].sum(), areas.sum()),
        "sample_specificity": _share(intensity[noise & (found < 0)].sum(), intensity[noise].sum()),
    }


def ridge_scores(truth: Array, found: Array, mz: Array, intensity: Array) -> dict[str, float]:
    """NTPD pairs each ridge with the nearest true one. Purity and NMI leave out what either calls noise."""
    if truth.max(initial=-1) < 0 or found.max(initial=-1) < 0:
        return {}
    truth, found = (
        np.unique(np.append(each, -1), return_inverse=True)[1][:-1] - 1 for each in (truth, found)
    )
    (true_area, true_mz), (area, centre) = (
        (
            (total := np.bincount(each + 1, intensity)[1:]),
            np.bincount(each + 1, intensity * mz)[1:] / total,
        )
        for each in (truth, found)
    )
    order = np.argsort(true_mz)
    paired, fewer = order[nearest(true_mz[order], centre)], min(len(area), len(true_area))
    true, candidate, counts = _overlaps(truth, found, np.ones(len(mz)))
    joint = counts / max(counts.sum(), 1)

    def entropy(shares: Array) -> float:
        return float(-np.sum(shares[shares > 0] * np.log(shares[shares > 0])))

    margins = entropy(np.bincount(true, joint)) + entropy(np.bincount(candidate, joint))
    real = truth >= 0
    placed = np.where(found[real] >= 0, centre[found[real]], mz[real])
    return {
        "ntpd_mz": float(np.abs(centre - true_mz[paired]).sum() / fewer),
        "ntpd_intensity": float(np.abs(area - true_area[paired]).sum() / fewer),
        "ridge_count_difference": len(area) - len(true_area),
        "purity": float(joint[first_per_key(candidate, -counts)].sum()),
        "nmi": _share(2 * (margins - entropy(joint)), margins),
        "sse_mz": float(np.sum((placed - true_mz[truth[real]]) ** 2)),
    }
