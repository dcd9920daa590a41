# The final model, and its use on new samples.


rule prediction_train:
    input:
        design=need("design", "design.npz"),
        features=need("features", "features.npz"),
        samples=need("qc", "samples.tsv"),
        targets=need("targets", "targets.npz"),
        rollup=need("rollup", "rollup.npz"),
        survey=need("survey", "survey.npz"),
        reference=need("reference", "reference.npz"),
    output:
        model="work/model/{key}/model.zip",
    log:
        "logs/prediction_train/{key}.log",
    conda:
        "../envs/prediction.yaml"
    resources:
        mem_mb=growing(1000, per_gb=12000),
        runtime=growing(20, per_gb=200),
    params:
        task=task("prediction_train"),
    script:
        "../scripts/prediction_train.py"


rule prediction_spectra:
    input:
        model=need("model", "model.zip"),
    output:
        features="work/new_spectra/{key}/{shard}.npz",
    log:
        "logs/prediction_spectra/{key}.{shard}.log",
    conda:
        "../envs/prediction.yaml"
    resources:
        mem_mb=growing(1000),
        runtime=growing(20),
    params:
        task=task("prediction_spectra"),
    script:
        "../scripts/prediction_spectra.py"


rule prediction_table:
    input:
        model=need("model", "model.zip"),
    output:
        features="work/new_table/{key}/{shard}.npz",
    log:
        "logs/prediction_table/{key}.{shard}.log",
    conda:
        "../envs/prediction.yaml"
    resources:
        mem_mb=growing(4000),
        runtime=growing(20),
    params:
        task=task("prediction_table"),
    script:
        "../scripts/prediction_table.py"


rule prediction_call:
    input:
        model=need("model", "model.zip"),
        measured=need("measured", "{all}.npz"),
    output:
        predictions="work/prediction/{key}/predictions.tsv",
    log:
        "logs/prediction_call/{key}.log",
    conda:
        "../envs/prediction.yaml"
    resources:
        mem_mb=growing(2000),
        runtime=growing(20),
    params:
        task=task("prediction_call"),
    script:
        "../scripts/prediction_call.py"
