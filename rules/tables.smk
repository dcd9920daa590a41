# A table of quantities to a feature matrix.


rule tables_read:
    output:
        features="work/table/{key}/features.npz",
    log:
        "logs/tables_read/{key}.log",
    conda:
        "../envs/tables.yaml"
    resources:
        mem_mb=growing(2000, per_gb=1000),
        runtime=growing(20, per_gb=5),
    params:
        task=task("tables_read"),
    script:
        "../scripts/tables_read.py"


rule tables_rollup:
    input:
        table=need("table", "features.npz"),
    output:
        features="work/rollup/{key}/features.npz",
        learned="work/rollup/{key}/rollup.npz",
    log:
        "logs/tables_rollup/{key}.log",
    conda:
        "../envs/tables.yaml"
    resources:
        mem_mb=growing(1000, per_gb=8000),
        runtime=growing(20, per_gb=200),
    params:
        task=task("tables_rollup"),
    script:
        "../scripts/tables_rollup.py"
