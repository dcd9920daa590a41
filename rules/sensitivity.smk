# The comparison of all scenarios.


rule sensitivity_compare:
    input:
        files=lambda _: compared_files(plan.comparison),
    output:
        sensitivity="work/comparison/{key}/sensitivity.tsv",
        scenarios="work/comparison/{key}/scenarios.tsv",
        choices="work/comparison/{key}/choices.tsv",
        page="work/comparison/{key}/page.json",
    log:
        "logs/sensitivity_compare/{key}.log",
    conda:
        "../envs/base.yaml"
    resources:
        mem_mb=growing(2000, per_gb=500),
        runtime=growing(20, per_gb=30),
    params:
        task=task("sensitivity_compare"),
    script:
        "../scripts/sensitivity_compare.py"


use rule publish as publish_comparison with:
    input:
        lambda wildcards: plan.compared(f"{wildcards.table}.tsv"),
    output:
        "results/{table,sensitivity|scenarios|choices}.tsv",
    log:
        "logs/publish/{table}.log",


use rule report_figures as sensitivity_figures with:
    input:
        page=plan.compared("page.json"),
    output:
        figures=directory("results/figures"),
    log:
        "logs/sensitivity_figures.log",
