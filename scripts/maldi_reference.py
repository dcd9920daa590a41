"""Learn the cohort's reference for normalisation."""

from massmark.job import Job, running
from massmark.maldi.normalise import learn_reference
from massmark.maldi.survey import Survey

snakemake: Job

with running(snakemake):
    survey = Survey.load(snakemake.input.survey)
    reference = learn_reference(snakemake.input.spectra, survey, snakemake.params.task)
    reference.save(snakemake.output.reference)
