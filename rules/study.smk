# The design, and the results as copies of keyed intermediates.


rule study_design:
    output:
        design="work/design/{key}/design.npz",
    log:
        "logs/study_design/{key}.log",
    localrule: True
    conda:
        "../envs/base.yaml"
    resources:
        mem_mb=growing(1000),
        runtime=growing(20),
    params:
        task=task("study_design"),
    script:
        "../scripts/study_design.py"


rule publish:
    input:
        plan.source,
    output:
        "results/{scenario}/{name}",
    log:
        "logs/publish/{scenario}/{name}.log",
    localrule: True
    conda:
        "../envs/base.yaml"
    resources:
        mem_mb=100,
        runtime=5,
    shell:
        "(cp {input:q} {output:q}.part && mv {output:q}.part {output:q}) 2> {log:q}"
