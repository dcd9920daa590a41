"""Score omics blocks alone and combined."""

from massmark.classification.blocks import COLUMNS, block_cohorts, compare_blocks
from massmark.io.design import Design
from massmark.io.features import FeatureMatrix
from massmark.io.results import write_records
from massmark.io.status import read_usable
from massmark.job import Job, running
from massmark.tables.block import read_block

snakemake: Job

with running(snakemake):
    files, task = snakemake.input, snakemake.params.task
    design, blocks = Design.load(files.design), {"main": FeatureMatrix.load(files.features)}
    blocks |= {
        name: read_block(source, design, task["defaults"]) for name, source in task["sources"]
    }
    cohorts = block_cohorts(blocks, read_usable(files.samples), design, task)
    write_records(snakemake.output.blocks, COLUMNS, compare_blocks(cohorts, task["splits"]))
