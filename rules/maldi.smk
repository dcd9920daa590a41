# MALDI and SELDI spectra to a feature matrix. Each step fans out over shards of the sheet.


rule maldi_survey:
    input:
        simulated=need("simulation", "{all}"),
    output:
        survey="work/survey/{key}/survey.npz",
    log:
        "logs/maldi_survey/{key}.log",
    conda:
        "../envs/maldi.yaml"
    resources:
        mem_mb=growing(1000),
        runtime=growing(20),
    params:
        task=task("maldi_survey"),
    script:
        "../scripts/maldi_survey.py"


rule maldi_read:
    input:
        survey=need("survey", "survey.npz"),
        simulated=need("simulation", "{shard}"),
    output:
        spectra=spectra_file("work/read/{key}/{shard}.npy"),
        records="work/read/{key}/{shard}.json",
        centroids="work/read/{key}/{shard}.npz",
    log:
        "logs/maldi_read/{key}.{shard}.log",
    conda:
        "../envs/maldi.yaml"
    resources:
        mem_mb=growing(1000),
        runtime=growing(20, per_gb=20),
    params:
        task=task("maldi_read"),
    script:
        "../scripts/maldi_read.py"


rule maldi_tally:
    input:
        records=need("read", "{all}.json"),
    output:
        unreadable="work/tally/{key}/unreadable.json",
    log:
        "logs/maldi_tally/{key}.log",
    priority: 1
    localrule: True
    conda:
        "../envs/base.yaml"
    resources:
        mem_mb=growing(1000, per_gb=8000),
        runtime=growing(20, per_gb=10),
    params:
        task=task("maldi_tally"),
    script:
        "../scripts/maldi_tally.py"


rule maldi_transform:
    input:
        survey=need("survey", "survey.npz"),
        spectra=need("spectra", "{shard}.npy"),
    output:
        spectra=spectra_file("work/transform/{key}/{shard}.npy"),
    log:
        "logs/maldi_transform/{key}.{shard}.log",
    conda:
        "../envs/maldi.yaml"
    resources:
        mem_mb=growing(1000),
        runtime=growing(20, per_gb=5),
    params:
        task=task("maldi_transform"),
    script:
        "../scripts/maldi_transform.py"


rule maldi_smooth:
    input:
        survey=need("survey", "survey.npz"),
        spectra=need("spectra", "{shard}.npy"),
    output:
        spectra=spectra_file("work/smooth/{key}/{shard}.npy"),
    log:
        "logs/maldi_smooth/{key}.{shard}.log",
    conda:
        "../envs/maldi.yaml"
    resources:
        mem_mb=growing(1000),
        runtime=growing(20, per_gb=5),
    params:
        task=task("maldi_smooth"),
    script:
        "../scripts/maldi_smooth.py"


rule maldi_baseline:
    input:
        survey=need("survey", "survey.npz"),
        spectra=need("spectra", "{shard}.npy"),
    output:
        spectra=spectra_file("work/baseline/{key}/{shard}.npy"),
    log:
        "logs/maldi_baseline/{key}.{shard}.log",
    conda:
        "../envs/maldi.yaml"
    resources:
        mem_mb=growing(1000),
        runtime=growing(20, per_gb=60),
    params:
        task=task("maldi_baseline"),
    script:
        "../scripts/maldi_baseline.py"


rule maldi_reference:
    input:
        survey=need("survey", "survey.npz"),
        spectra=need("spectra", "{all}.npy"),
    output:
        reference="work/reference/{key}/reference.npz",
    log:
        "logs/maldi_reference/{key}.log",
    conda:
        "../envs/maldi.yaml"
    resources:
        mem_mb=growing(1000),
        runtime=growing(20, per_gb=1),
    params:
        task=task("maldi_reference"),
    script:
        "../scripts/maldi_reference.py"


rule maldi_normalise:
    input:
        survey=need("survey", "survey.npz"),
        spectra=need("spectra", "{shard}.npy"),
        reference=need("reference", "reference.npz"),
    output:
        spectra=spectra_file("work/normalise/{key}/{shard}.npy"),
    log:
        "logs/maldi_normalise/{key}.{shard}.log",
    conda:
        "../envs/maldi.yaml"
    resources:
        mem_mb=growing(1000),
        runtime=growing(20, per_gb=60),
    params:
        task=task("maldi_normalise"),
    script:
        "../scripts/maldi_normalise.py"


rule maldi_peaks:
    input:
        survey=need("survey", "survey.npz"),
        spectra=need("spectra", "{shard}.npy"),
        centroids=need("read", "{shard}.npz"),
    output:
        peaks="work/peaks/{key}/{shard}.npz",
    log:
        "logs/maldi_peaks/{key}.{shard}.log",
    conda:
        "../envs/maldi.yaml"
    resources:
        mem_mb=growing(1000),
        runtime=growing(20, per_gb=10),
    params:
        task=task("maldi_peaks"),
    script:
        "../scripts/maldi_peaks.py"


rule maldi_align:
    input:
        survey=need("survey", "survey.npz"),
        peaks=need("peaks", "{all}.npz"),
        records=need("read", "{all}.json"),
    output:
        features="work/align/{key}/features.npz",
        warps="work/align/{key}/warps.npz",
    log:
        "logs/maldi_align/{key}.log",
    conda:
        "../envs/maldi.yaml"
    resources:
        mem_mb=growing(1000, per_gb=12000),
        runtime=growing(20, per_gb=300),
    params:
        task=task("maldi_align"),
    script:
        "../scripts/maldi_align.py"


rule maldi_remeasure:
    input:
        survey=need("survey", "survey.npz"),
        spectra=need("spectra", "{shard}.npy"),
        features=need("features", "features.npz"),
        warps=need("features", "warps.npz"),
    output:
        remeasured="work/remeasure/{key}/{shard}.npy",
    log:
        "logs/maldi_remeasure/{key}.{shard}.log",
    conda:
        "../envs/maldi.yaml"
    resources:
        mem_mb=growing(1000),
        runtime=growing(20, per_gb=10),
    params:
        task=task("maldi_remeasure"),
    script:
        "../scripts/maldi_remeasure.py"


rule maldi_fill:
    input:
        features=need("features", "features.npz"),
        remeasured=need("remeasured", "{all}.npy"),
    output:
        features="work/fill/{key}/features.npz",
    log:
        "logs/maldi_fill/{key}.log",
    conda:
        "../envs/maldi.yaml"
    resources:
        mem_mb=growing(1000, per_gb=4000),
        runtime=growing(20, per_gb=10),
    params:
        task=task("maldi_fill"),
    script:
        "../scripts/maldi_fill.py"
