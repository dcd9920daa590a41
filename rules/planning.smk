# Planning a study, which needs no spectra.


rule planning_randomise:
    output:
        samples="work/randomise/{key}/samples.tsv",
    log:
        "logs/planning_randomise/{key}.log",
    localrule: True
    conda:
        "../envs/base.yaml"
    resources:
        mem_mb=growing(2000),
        runtime=growing(20),
    params:
        task=task("planning_randomise"),
    script:
        "../scripts/planning_randomise.py"


rule planning_power:
    output:
        sizes="work/power/{key}/sizes.tsv",
        power="work/power/{key}/power.tsv",
    log:
        "logs/planning_power/{key}.log",
    conda:
        "../envs/statistics.yaml"
    resources:
        mem_mb=growing(2000),
        runtime=growing(20),
    params:
        task=task("planning_power"),
    script:
        "../scripts/planning_power.py"


rule planning_layout:
    input:
        randomised=need("randomised", "samples.tsv"),
    output:
        layout="work/layout/{key}/layout.tsv",
    log:
        "logs/planning_layout/{key}.log",
    conda:
        "../envs/statistics.yaml"
    resources:
        mem_mb=growing(2000),
        runtime=growing(20),
    params:
        task=task("planning_layout"),
    script:
        "../scripts/planning_layout.py"
