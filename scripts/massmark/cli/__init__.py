"""The massmark command: a thin layer over Snakemake."""
