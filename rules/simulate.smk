# Simulated spectra for the rows of the sheet, and their truth.


rule simulate_spectra:
    input:
        design=need("design", "design.npz"),
    output:
        spectra=directory("work/simulate/{key}/{shard}"),
    params:
        task=task("simulate_spectra"),
    log:
        "logs/simulate_spectra/{key}.{shard}.log",
    conda:
        "../envs/base.yaml"
    resources:
        mem_mb=growing(1000),
        runtime=growing(20),
    script:
        "../scripts/simulate_spectra.py"


rule simulate_truth:
    localrule: True
    input:
        design=need("design", "design.npz"),
    output:
        truth="work/simulate/{key}/truth.tsv",
    params:
        task=task("simulate_truth"),
    log:
        "logs/simulate_truth/{key}.log",
    conda:
        "../envs/base.yaml"
    resources:
        mem_mb=growing(1000),
        runtime=growing(20),
    script:
        "../scripts/simulate_truth.py"
