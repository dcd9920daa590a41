# Quality control of the samples, and the matrix that is analysed.


rule qc_samples:
    input:
        design=need("design", "design.npz"),
        features=need("features", "features.npz"),
        tally=need("tally", "unreadable.json"),
    output:
        samples="work/qc/{key}/samples.tsv",
    log:
        "logs/qc_samples/{key}.log",
    conda:
        "../envs/base.yaml"
    resources:
        mem_mb=growing(1000, per_gb=10000),
        runtime=growing(20, per_gb=100),
    params:
        task=task("qc_samples"),
    script:
        "../scripts/qc_samples.py"


rule matrix_build:
    input:
        design=need("design", "design.npz"),
        features=need("features", "features.npz"),
        samples=need("qc", "samples.tsv"),
    output:
        matrix="work/matrix/{key}/matrix.npz",
        table="work/matrix/{key}/matrix.tsv",
        features="work/matrix/{key}/features.tsv",
        filled="work/matrix/{key}/filled.tsv",
    log:
        "logs/matrix_build/{key}.log",
    conda:
        "../envs/statistics.yaml"
    resources:
        mem_mb=growing(1000, per_gb=12000),
        runtime=growing(20, per_gb=200),
    params:
        task=task("matrix_build"),
    script:
        "../scripts/matrix_build.py"
