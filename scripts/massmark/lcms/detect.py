"""A run's peaks or ridges, by the kind of input."""

from massmark import Settings
from massmark.arrays import Array
from massmark.lcms.peaklist import Peaks
from massmark.lcms.ridges import find_ridges
from massmark.lcms.run import Run
from massmark.lcms.traces import find_peaks


def detect(run: Run, settings: Settings) -> tuple[Peaks, Array]:
    """`settings` are `lcms.traces`; for an infusion, with `lcms.ridges`."""
    return (find_ridges if settings["infusion"] else find_peaks)(run, settings)
