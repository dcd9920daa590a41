"""The MALDI front end run in memory on a simulated study, and scored against its truth."""

import numpy as np

from massmark.arrays import nan_mean, nearest, spread_evenly
from massmark.io.spectra.spectrum import Spectrum
from massmark.maldi import baseline, smooth, transform
from massmark.maldi.align.cohort import align_peaks
from massmark.maldi.normalise import normalise_block
from massmark.maldi.peaklist import Peaks
from massmark.maldi.peaks import PeakFinder
from massmark.maldi.survey import survey_spectra
from massmark.matrix.normalise import METHODS
from massmark.simulate.maldi import SimulatedSpectra
from massmark.simulate.mice import mouse_design
from studies import settings


def simulate(sizes=(2, 5, 2, 1, 2), seed=1, **options):
    design = mouse_design(*sizes)
    return design, SimulatedSpectra(design, settings(simulate=options)["simulate"] | {"seed": seed})


def survey_of(simulated, n_spectra, **read):
    spectra = [
        Spectrum(simulated.axis, simulated.spectrum(r)) for r in spread_evenly(n_spectra, 16)
    ]
    return survey_spectra(spectra, settings(maldi={"read": read})["maldi"]["read"])


def find_peaks(simulated, n_spectra, **maldi):
    chosen, survey = settings(maldi=maldi)["maldi"], survey_of(simulated, n_spectra)
    steps = [
        module.METHODS[chosen[name]["method"]](survey, chosen[name])
        for name, module in (("transform", transform), ("smooth", smooth), ("baseline", baseline))
        if chosen[name]["method"] != "none"
    ]
    finder, parts = PeakFinder(survey, chosen["peaks"]), []
    for first in range(0, n_spectra, 20):
        block = np.float32(
            [simulated.spectrum(r) for r in range(first, min(first + 20, n_spectra))]
        )
        for step in steps:
            block = step(block)
        parts.append(
            finder.detect(normalise_block(block, first, survey, None, chosen["normalise"]), first)
        )
    return Peaks.join(parts), survey


def align(peaks, n_spectra, survey, **options):
    return align_peaks(
        peaks, n_spectra, survey, settings(maldi={"align": options})["maldi"]["align"]
    )


def score(design, simulated, aligned):
    """A true peak is matched by its nearest feature, within one peak width. Fragments count as false."""
    column = nearest(aligned.mz, simulated.mz)
    found = np.abs(aligned.mz[column] - simulated.mz) < simulated.fwhm(simulated.mz)
    logs, ratio = np.log2(aligned.values), METHODS["median_ratio"]
    logs = ratio.apply(logs, ratio.fit(logs, {}), {})[:, column]
    means = np.array(
        [nan_mean(logs[design.level_codes == k], 0) for k in range(len(design.levels))]
    )
    effects = simulated.abundance.effects
    markers = (np.abs(effects) > 0) & (np.abs(effects) < 5) & found
    return {
        "recall": found.mean(),
        "precision": len(set(column[found])) / len(aligned.mz),
        "fold_change": np.nanmedian((means - means[0])[markers] / effects[markers]),
        "complete": np.mean(~np.isnan(logs[:, ~simulated.faint]) & found[~simulated.faint]),
    }
