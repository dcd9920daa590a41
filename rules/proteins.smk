# Analyses that only proteins have.


rule mapdia_test:
    input:
        design=need("design", "design.npz"),
        features=need("features", "features.npz"),
        samples=need("qc", "samples.tsv"),
    output:
        table="work/mapdia/{key}/mapdia.tsv",
    log:
        "logs/mapdia_test/{key}.log",
    conda:
        "../envs/statistics.yaml"
    resources:
        mem_mb=growing(1000, per_gb=12000),
        runtime=growing(20, per_gb=600),
    params:
        task=task("mapdia_test"),
    script:
        "../scripts/mapdia_test.py"


rule complexes_score:
    input:
        design=need("design", "design.npz"),
        matrix=need("matrix", "matrix.npz"),
        factors=need("unwanted", "factors.npy"),
    output:
        presence="work/complexes/{key}/presence.tsv",
        missing_proteins="work/complexes/{key}/missing_proteins.tsv",
        differential="work/complexes/{key}/differential.tsv",
    log:
        "logs/complexes_score/{key}.log",
    conda:
        "../envs/statistics.yaml"
    resources:
        mem_mb=growing(1000, per_gb=12000),
        runtime=growing(20, per_gb=300),
    params:
        task=task("complexes_score"),
    script:
        "../scripts/complexes_score.py"
