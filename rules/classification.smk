"""Classifiers under cross-validation."""


rule classification_validate:
    input:
        design=need("design", "design.npz"),
        features=need("features", "features.npz"),
        samples=need("qc", "samples.tsv"),
    output:
        performance="work/classification/{key}/performance.tsv",
        notes="work/classification/{key}/notes.json",
    params:
        task=task("classification_validate"),
    log:
        "logs/classification_validate/{key}.log",
    conda:
        "../envs/statistics.yaml"
    resources:
        mem_mb=growing(2000),
        runtime=growing(60),
    script:
        "../scripts/classification_validate.py"
