"""pyOpenMS's trace and peak finding on one of our runs. As a script, it takes an mzML file to features."""

import sys
import time

import numpy as np
import pyopenms as oms


def configured(algorithm, **values):
    parameters = algorithm.getDefaults()
    for key, value in values.items():
        parameters.setValue(key, value)
    algorithm.setParameters(parameters)
    algorithm.setLogType(oms.LogType.NONE)
    return algorithm


def experiment_of(run):
    experiment = oms.MSExperiment()
    for scan, when in enumerate(run.times):
        spectrum, own = oms.MSSpectrum(), slice(*run.starts[scan : scan + 2])
        spectrum.setRT(float(when))
        spectrum.set_peaks((run.mz[own], run.intensity[own]))
        experiment.addSpectrum(spectrum)
    experiment.updateRanges()
    return experiment


def elution_peaks(experiment, ppm, noise, width_s, rate=0.5):
    detection = configured(
        oms.MassTraceDetection(),
        mass_error_ppm=float(ppm),
        noise_threshold_int=float(noise),
        min_sample_rate=rate,
        min_trace_length=width_s / 2,
    )
    elution = configured(
        oms.ElutionPeakDetection(), chrom_fwhm=float(width_s), width_filtering="off"
    )
    return elution.detectPeaks(detection.run(experiment, 0))


def labels_of(peaks, run):
    places = {
        key: place for place, key in enumerate(zip(run.times[run.scan_of], run.mz, strict=True))
    }
    keys = {(np.float32(when), np.float32(mz)): place for (when, mz), place in places.items()}
    labels = np.full(len(run.mz), -1)
    for number, peak in enumerate(peaks):
        labels[
            [
                keys[key]
                for key in map(tuple, np.float32(peak.getConvexhull().getHullPoints()))
                if key in keys
            ]
        ] = number
    return labels


if __name__ == "__main__":
    loaded = oms.MSExperiment()
    oms.MzMLFile().load(sys.argv[1], loaded)
    started = time.perf_counter()
    found = elution_peaks(loaded, *map(float, sys.argv[2:]))
    print(time.perf_counter() - started)
    configured(oms.FeatureFindingMetabo(), charge_upper_bound=4).run(found, oms.FeatureMap())
