"""A run as centroids, with one series of scans for each polarity."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from massmark import Settings
from massmark.arrays import Array
from massmark.errors import InputError
from massmark.io.bundle import Bundle
from massmark.io.spectra.scans import Scan


@dataclass
class Run(Bundle):
    """times, polarity: (scans,), sorted by polarity and then time. starts: (scans + 1,) into the rest.

    Within a scan m/z rises. record: what is known of the sample; with an `error` the run is empty.
    """

    times: Array
    polarity: Array
    starts: Array
    mz: Array
    intensity: Array
    record: dict[str, Any]

    @classmethod
    def of(cls, scans: list[Scan], record: dict[str, Any]) -> "Run":
        scans = sorted(scans, key=lambda scan: (scan.polarity < 0, scan.time_s))
        return cls(
            np.array([scan.time_s for scan in scans], float),
            np.array([-1 if scan.polarity < 0 else 1 for scan in scans], np.int8),
            np.cumsum([0, *(len(scan.mz) for scan in scans)]),
            np.concatenate([np.empty(0), *(scan.mz for scan in scans)]),
            np.concatenate(
                [np.empty(0, np.float32), *(scan.intensity for scan in scans)], dtype=np.float32
            ),
            record,
        )

    def series(self) -> list["Run"]:
        """Return the scans of each polarity, without copying."""
        found = []
        for sign in (1, -1):
            if len(scans := np.flatnonzero(self.polarity == sign)):
                own, starts = slice(scans[0], scans[-1] + 1), self.starts[scans[0] : scans[-1] + 2]
                points = slice(starts[0], starts[-1])
                arrays = (starts - starts[0], self.mz[points], self.intensity[points])
                found.append(Run(self.times[own], self.polarity[own], *arrays, self.record))
        return found

    @property
    def scan_of(self) -> Array:
        return np.repeat(np.arange(len(self.times), dtype=np.int32), np.diff(self.starts))


def gather_run(scans: Iterable[Scan], settings: Settings, timed: bool = True) -> Run:
    """Keep what the `read` settings ask for, as centroids. Empty scans are passed over."""
    kept, profiles, number = [], 0, 0
    unwanted = {"positive": -1, "negative": 1}.get(settings["polarity"])
    for number, scan in enumerate(scans, 1):
        if not len(scan.mz):
            continue
        if scan.time_s is None:
            if timed:
                raise InputError(f"its MS1 scan {number} has no retention time. Check input.kind.")
            scan.time_s = float(number)
        if scan.polarity == unwanted or not _within(scan.time_s, settings, "rt_s"):
            continue
        if len(scan.mz) != len(scan.intensity) or not np.isfinite(
            scan.mz.sum() + scan.intensity.sum()
        ):
            raise InputError(
                f"its MS1 scan {number} has damaged or infinite values. Export it again."
            )
        mz, intensity = scan.mz, np.minimum(scan.intensity, 1e30)
        if (mz[1:] < mz[:-1]).any():
            order = np.argsort(mz, kind="stable")
            mz, intensity = mz[order], intensity[order]
        mode = settings["mode"]
        if mode == "profile" or (
            mode == "auto" and not scan.centroided and _is_profile(mz, intensity)
        ):
            (mz, intensity), profiles = centroid(mz, intensity), profiles + 1
        keep = (intensity > 0) & (mz > 0) & _within(mz, settings, "mz")
        if keep.any():
            kept.append(
                Scan(scan.time_s, scan.polarity, mz[keep], intensity[keep].astype(np.float32), True)
            )
    if not kept:
        where = "in the ranges and polarity asked for" if number else "at all"
        raise InputError(
            f"it has no MS1 scan with a signal {where}. Check the file and the config."
        )
    run = Run.of(kept, {"scans": len(kept), "centroided_scans": profiles})
    run.record["total"] = float(run.intensity.sum(dtype=float))
    run.record["fingerprint"] = hashlib.sha256(
        run.intensity[:: 1 + len(run.mz) // 10**5].tobytes()
    ).hexdigest()[:20]
    return run


def _within(values: Any, settings: Settings, name: str) -> Any:
    return (values >= (settings[f"min_{name}"] or -np.inf)) & (
        values <= (settings[f"max_{name}"] or np.inf)
    )


def _is_profile(mz: Array, intensity: Array) -> bool:
    """Files often call centroids a profile. In a true one, high points are evenly flanked."""
    steps = np.diff(mz)
    even = (np.abs(steps[1:] - steps[:-1]) < 0.2 * steps[1:]) & (steps[1:] <= 0.3)
    return bool(intensity[1:-1] @ even > 0.7 * intensity.sum())


def centroid(mz: Array, intensity: Array) -> tuple[Array, Array]:
    """Cut a profile at its minima and gaps. Return each part's m/z above half height, and its sum."""
    if len(mz) < 3:
        return mz, intensity
    y, steps = np.maximum(intensity, 0), np.diff(mz)
    beside = np.minimum(np.append(steps[1:], np.inf), np.append(np.inf, steps[:-1]))
    level = np.convolve(y, [0.25, 0.5, 0.25], "same")
    cuts = steps > 2.5 * beside
    cuts[1:] |= (level[1:-1] <= level[:-2]) & (level[1:-1] < level[2:])
    starts = np.append(0, np.flatnonzero(cuts) + 1)
    part = np.append(0, np.cumsum(cuts))
    weights = np.maximum(y - np.maximum.reduceat(y, starts)[part] / 2, 0)
    totals = np.add.reduceat(weights, starts)
    real = totals > 0
    return np.add.reduceat(weights * mz, starts)[real] / totals[real], np.add.reduceat(y, starts)[
        real
    ]
