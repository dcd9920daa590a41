# A table of quantities to a feature matrix.


rule tables_read:
    output:
        features="work/table/{key}/features.npz",
    params:
        task=task("tables_read"),
    log:
        "logs/tables_read/{key}.log",
    conda:
        "../envs/tables.yaml"
    resources:
        mem_mb=growing(4000),
        runtime=growing(20),
    script:
        "../scripts/tables_read.py"
