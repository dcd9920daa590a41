# Nested cross-validation. The outer splits fan out over jobs.


rule classification_validate:
    input:
        design=need("design", "design.npz"),
        features=need("features", "features.npz"),
        samples=need("qc", "samples.tsv"),
    output:
        splits="work/validation/{key}/{shard}.json",
    log:
        "logs/classification_validate/{key}.{shard}.log",
    conda:
        "../envs/statistics.yaml"
    resources:
        mem_mb=growing(1000, per_gb=12000),
        runtime=growing(60, per_gb=3000),
    params:
        task=task("classification_validate"),
    script:
        "../scripts/classification_validate.py"


rule classification_permute:
    input:
        design=need("design", "design.npz"),
        features=need("features", "features.npz"),
        samples=need("qc", "samples.tsv"),
    output:
        scores="work/permutation/{key}/{shard}.json",
    log:
        "logs/classification_permute/{key}.{shard}.log",
    conda:
        "../envs/statistics.yaml"
    resources:
        mem_mb=growing(1000, per_gb=12000),
        runtime=growing(120, per_gb=15000),
    params:
        task=task("classification_permute"),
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
    log:
        "logs/classification_summarise/{key}.log",
    conda:
        "../envs/statistics.yaml"
    resources:
        mem_mb=growing(1000, per_gb=8000),
        runtime=growing(20, per_gb=100),
    params:
        task=task("classification_summarise"),
    script:
        "../scripts/classification_summarise.py"


rule classification_signature:
    input:
        design=need("design", "design.npz"),
        features=need("features", "features.npz"),
        samples=need("qc", "samples.tsv"),
    output:
        summary="work/signature/{key}/summary.tsv",
        frequency="work/signature/{key}/frequency.tsv",
        random="work/signature/{key}/random.tsv",
    log:
        "logs/classification_signature/{key}.log",
    conda:
        "../envs/statistics.yaml"
    resources:
        mem_mb=growing(1000, per_gb=12000),
        runtime=growing(20, per_gb=1000),
    params:
        task=task("classification_signature"),
    script:
        "../scripts/classification_signature.py"
