# LC-MS and infusion runs to a feature matrix, with one job for each run.


rule lcms_read:
    input:
        simulated=need("simulation", "{shard}.mzML"),
    output:
        centroids=spectra_file("work/run/{key}/{shard}.npz"),
    log:
        "logs/lcms_read/{key}.{shard}.log",
    conda:
        "../envs/lcms.yaml"
    resources:
        mem_mb=growing(1000, per_gb=3000),
        runtime=growing(20, per_gb=10),
    params:
        task=task("lcms_read"),
    script:
        "../scripts/lcms_read.py"


rule lcms_traces:
    input:
        centroids=need("runs", "{shard}.npz"),
        truth=need("simulation", "{shard}.npy"),
    output:
        peaks="work/traces/{key}/{shard}.npz",
    log:
        "logs/lcms_traces/{key}.{shard}.log",
    conda:
        "../envs/lcms.yaml"
    resources:
        mem_mb=growing(1000, per_gb=8000),
        runtime=growing(20, per_gb=10),
    params:
        task=task("lcms_traces"),
    script:
        "../scripts/lcms_traces.py"


rule lcms_correspond:
    input:
        peaks=need("peaks", "{all}.npz"),
    output:
        traces="work/correspond/{key}/traces.npz",
        targets="work/correspond/{key}/targets.npz",
        warps="work/correspond/{key}/warps.npz",
    log:
        "logs/lcms_correspond/{key}.log",
    conda:
        "../envs/lcms.yaml"
    resources:
        mem_mb=growing(1000, per_gb=8000),
        runtime=growing(20, per_gb=60),
    params:
        task=task("lcms_correspond"),
    script:
        "../scripts/lcms_correspond.py"


rule lcms_remeasure:
    input:
        centroids=need("runs", "{shard}.npz"),
        targets=need("targets", "targets.npz"),
        warps=need("targets", "warps.npz"),
    output:
        remeasured="work/gaps/{key}/{shard}.npy",
    log:
        "logs/lcms_remeasure/{key}.{shard}.log",
    conda:
        "../envs/lcms.yaml"
    resources:
        mem_mb=growing(1000, per_gb=2000),
        runtime=growing(20),
    params:
        task=task("lcms_remeasure"),
    script:
        "../scripts/lcms_remeasure.py"


rule lcms_finish:
    input:
        traces=need("targets", "traces.npz"),
        targets=need("targets", "targets.npz"),
        remeasured=need("remeasured", "{all}.npy"),
    output:
        features="work/finish/{key}/features.npz",
    log:
        "logs/lcms_finish/{key}.log",
    conda:
        "../envs/lcms.yaml"
    resources:
        mem_mb=growing(1000, per_gb=8000),
        runtime=growing(20),
    params:
        task=task("lcms_finish"),
    script:
        "../scripts/lcms_finish.py"


rule lcms_score:
    input:
        design=need("design", "design.npz"),
        features=need("features", "features.npz"),
    output:
        scores="work/score/{key}/trace_scores.tsv",
    log:
        "logs/lcms_score/{key}.log",
    localrule: True
    conda:
        "../envs/base.yaml"
    resources:
        mem_mb=growing(2000),
        runtime=growing(20),
    params:
        task=task("lcms_score"),
    script:
        "../scripts/lcms_score.py"


rule mwda_sort:
    input:
        centroids=need("runs", "{shard}.npz"),
    output:
        table="work/sorted/{key}/{shard}.npy",
        extent="work/sorted/{key}/{shard}.json",
    log:
        "logs/mwda_sort/{key}.{shard}.log",
    conda:
        "../envs/lcms.yaml"
    resources:
        mem_mb=growing(1000, per_gb=8000),
        runtime=growing(20),
    params:
        task=task("mwda_sort"),
    script:
        "../scripts/mwda_sort.py"


rule mwda_test:
    input:
        design=need("design", "design.npz"),
        samples=need("qc", "samples.tsv"),
        features=need("features", "features.npz"),
        tables=need("sorted", "{all}.npy"),
        extents=need("sorted", "{all}.json"),
    output:
        table="work/mwda/{key}/mwda.tsv",
    log:
        "logs/mwda_test/{key}.log",
    conda:
        "../envs/lcms.yaml"
    resources:
        mem_mb=growing(2000),
        runtime=growing(30, per_gb=10),
    params:
        task=task("mwda_test"),
    script:
        "../scripts/mwda_test.py"
