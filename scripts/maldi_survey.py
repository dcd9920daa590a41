"""Choose the grid and learn the peak widths from a few spectra."""

from massmark.job import Job, running
from massmark.maldi.sources import read_some
from massmark.maldi.survey import survey_spectra

snakemake: Job

with running(snakemake):
    task = snakemake.params.task
    survey_spectra(read_some(task["sources"]), task).save(snakemake.output.survey)
