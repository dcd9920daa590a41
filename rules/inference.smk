"""Tests of each feature."""


rule inference_test:
    input:
        design=need("design", "design.npz"),
        matrix=need("matrix", "matrix.npz"),
    output:
        differential="work/inference/{key}/differential.tsv",
        omnibus="work/inference/{key}/omnibus.tsv",
        variance="work/inference/{key}/variance.tsv",
        notes="work/inference/{key}/notes.json",
    params:
        task=task("inference_test"),
    log:
        "logs/inference_test/{key}.log",
    conda:
        "../envs/statistics.yaml"
    threads: 4
    resources:
        mem_mb=growing(2000),
        runtime=growing(20),
    script:
        "../scripts/inference_test.py"
