# Unwanted variation, tests of each feature, and the ranking of candidates.


rule unwanted_estimate:
    input:
        design=need("design", "design.npz"),
        matrix=need("matrix", "matrix.npz"),
    output:
        factors="work/unwanted/{key}/factors.npy",
        corrected="work/unwanted/{key}/corrected.npz",
        factor_table="work/unwanted/{key}/factors.tsv",
        corrected_table="work/unwanted/{key}/corrected.tsv",
        notes="work/unwanted/{key}/notes.json",
    log:
        "logs/unwanted_estimate/{key}.log",
    conda:
        "../envs/statistics.yaml"
    resources:
        mem_mb=growing(1000, per_gb=15000),
        runtime=growing(20, per_gb=600),
    params:
        task=task("unwanted_estimate"),
    script:
        "../scripts/unwanted_estimate.py"


rule inference_test:
    input:
        design=need("design", "design.npz"),
        matrix=need("matrix", "matrix.npz"),
        factors=need("unwanted", "factors.npy"),
    output:
        differential="work/inference/{key}/differential.tsv",
        omnibus="work/inference/{key}/omnibus.tsv",
        variance="work/inference/{key}/variance.tsv",
        notes="work/inference/{key}/notes.json",
    log:
        "logs/inference_test/{key}.log",
    conda:
        "../envs/statistics.yaml"
    threads: threads_by_size
    resources:
        mem_mb=growing(1000, per_gb=10000),
        runtime=growing(20, per_gb=600),
    params:
        task=task("inference_test"),
    script:
        "../scripts/inference_test.py"


rule inference_structures:
    input:
        design=need("design", "design.npz"),
        matrix=need("matrix", "matrix.npz"),
        factors=need("unwanted", "factors.npy"),
    output:
        structures="work/structures/{key}/structures.tsv",
    log:
        "logs/inference_structures/{key}.log",
    conda:
        "../envs/statistics.yaml"
    threads: threads_by_size
    resources:
        mem_mb=growing(1000, per_gb=10000),
        runtime=growing(20, per_gb=1200),
    params:
        task=task("inference_structures"),
    script:
        "../scripts/inference_structures.py"


rule inference_missingness:
    input:
        design=need("design", "design.npz"),
        matrix=need("matrix", "matrix.npz"),
    output:
        missingness="work/missingness/{key}/missingness.tsv",
    log:
        "logs/inference_missingness/{key}.log",
    conda:
        "../envs/statistics.yaml"
    resources:
        mem_mb=growing(1000, per_gb=12000),
        runtime=growing(20, per_gb=600),
    params:
        task=task("inference_missingness"),
    script:
        "../scripts/inference_missingness.py"


rule inference_candidates:
    input:
        design=need("design", "design.npz"),
        matrix=need("matrix", "matrix.npz"),
        differential=need("inference", "differential.tsv"),
        imputed=need("imputed", "differential.tsv"),
        recorrected=need("recorrected", "differential.tsv"),
        selection=need("classification", "selection.tsv"),
        missingness=need("missingness", "missingness.tsv"),
    output:
        candidates="work/candidates/{key}/candidates.tsv",
    log:
        "logs/inference_candidates/{key}.log",
    conda:
        "../envs/base.yaml"
    resources:
        mem_mb=growing(1000, per_gb=15000),
        runtime=growing(20, per_gb=50),
    params:
        task=task("inference_candidates"),
    script:
        "../scripts/inference_candidates.py"
