# Simulated spectra for the rows of the sheet, and their truth.


rule simulate_spectra:
    input:
        design=need("design", "design.npz"),
    output:
        spectra=directory("work/simulate/{key}/{shard}"),
    log:
        "logs/simulate_spectra/{key}.{shard}.log",
    conda:
        "../envs/base.yaml"
    resources:
        mem_mb=growing(1000),
        runtime=growing(20),
    params:
        task=task("simulate_spectra"),
    script:
        "../scripts/simulate_spectra.py"


rule simulate_truth:
    input:
        design=need("design", "design.npz"),
    output:
        truth="work/simulate/{key}/truth.tsv",
    log:
        "logs/simulate_truth/{key}.log",
    localrule: True
    conda:
        "../envs/lcms.yaml"
    resources:
        mem_mb=growing(1000),
        runtime=growing(20),
    params:
        task=task("simulate_truth"),
    script:
        "../scripts/simulate_truth.py"


rule simulate_run:
    input:
        design=need("design", "design.npz"),
    output:
        mzml="work/simulate/{key}/{shard}.mzML",
        truth="work/simulate/{key}/{shard}.npy",
    log:
        "logs/simulate_run/{key}.{shard}.log",
    conda:
        "../envs/lcms.yaml"
    resources:
        mem_mb=growing(2000),
        runtime=growing(20),
    params:
        task=task("simulate_run"),
    script:
        "../scripts/simulate_run.py"
