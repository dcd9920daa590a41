# Nested cross-validation. The outer splits fan out over jobs.


rule classification_validate:
    input:
        design=need("design", "design.npz"),
        features=need("features", "features.npz"),
        samples=need("qc", "samples.tsv"),
    output:
        splits="work/validation/{key}/{shard}.json",
    params:
        task=task("classification_validate"),
    log:
        "logs/classification_validate/{key}.{shard}.log",
    conda:
        "../envs/statistics.yaml"
    resources:
        mem_mb=growing(2000),
        runtime=growing(60),
    script:
        "../scripts/classification_validate.py"


rule classification_permute:
    input:
        design=need("design", "design.npz"),
        features=need("features", "features.npz"),
        samples=need("qc", "samples.tsv"),
    output:
        scores="work/permutation/{key}/{shard}.json",
    params:
        task=task("classification_permute"),
    log:
        "logs/classification_permute/{key}.{shard}.log",
    conda:
        "../envs/statistics.yaml"
    resources:
        mem_mb=growing(2000),
        runtime=growing(120),
    script:
        "../scripts/classification_permute.py"


rule classification_summarise:
    input:
        design=need("design", "design.npz"),
        features=need("features", "features.npz"),
        samples=need("qc", "samples.tsv"),
        splits=need("validation", "{all}.json"),
        permuted=need("permuted", "{all}.json"),
    output:
        performance="work/classification/{key}/performance.tsv",
        subjects="work/classification/{key}/subjects.tsv",
        confusion="work/classification/{key}/confusion.tsv",
        selection="work/classification/{key}/selection.tsv",
        replicates="work/classification/{key}/replicates.tsv",
        batch="work/classification/{key}/batch.tsv",
        notes="work/classification/{key}/notes.json",
    params:
        task=task("classification_summarise"),
    log:
        "logs/classification_summarise/{key}.log",
    conda:
        "../envs/statistics.yaml"
    resources:
        mem_mb=growing(2000),
        runtime=growing(20),
    script:
        "../scripts/classification_summarise.py"
