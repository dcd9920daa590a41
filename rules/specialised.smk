# Omics blocks, compositions, Bayesian selection, isotope patterns and imaging.


rule classification_blocks:
    input:
        design=need("design", "design.npz"),
        features=need("features", "features.npz"),
        samples=need("qc", "samples.tsv"),
    output:
        blocks="work/blocks/{key}/blocks.tsv",
    log:
        "logs/classification_blocks/{key}.log",
    conda:
        "../envs/prediction.yaml"
    resources:
        mem_mb=growing(2000, per_gb=10000),
        runtime=growing(60, per_gb=300),
    params:
        task=task("classification_blocks"),
    script:
        "../scripts/classification_blocks.py"


rule inference_composition:
    input:
        design=need("design", "design.npz"),
        features=need("features", "features.npz"),
        samples=need("qc", "samples.tsv"),
    output:
        subjects="work/composition/{key}/subjects.tsv",
        parts="work/composition/{key}/parts.tsv",
        components="work/composition/{key}/components.tsv",
        regression="work/composition/{key}/regression.tsv",
    log:
        "logs/inference_composition/{key}.log",
    conda:
        "../envs/statistics.yaml"
    resources:
        mem_mb=growing(2000, per_gb=10000),
        runtime=growing(30, per_gb=100),
    params:
        task=task("inference_composition"),
    script:
        "../scripts/inference_composition.py"


rule bayes_select:
    input:
        design=need("design", "design.npz"),
        features=need("features", "features.npz"),
        samples=need("qc", "samples.tsv"),
        spectra=need("profiles", "{all}.npy"),
        warps=need("aligned", "warps.npz"),
        survey=need("survey", "survey.npz"),
    output:
        inclusion="work/bayes/{key}/inclusion.tsv",
        size="work/bayes/{key}/size.tsv",
        pairs="work/bayes/{key}/pairs.tsv",
        convergence="work/bayes/{key}/convergence.tsv",
    log:
        "logs/bayes_select/{key}.log",
    conda:
        "../envs/statistics.yaml"
    threads: lambda wildcards: plan.graph.nodes[wildcards.key].settings["chains"]
    resources:
        mem_mb=growing(2000, per_gb=1000),
        runtime=growing(120),
    params:
        task=task("bayes_select"),
    script:
        "../scripts/bayes_select.py"


rule isotopes_fit:
    output:
        distributions="work/isotopes/{key}/distributions.tsv",
        mixtures="work/isotopes/{key}/mixtures.tsv",
        fits="work/isotopes/{key}/fits.tsv",
    log:
        "logs/isotopes_fit/{key}.log",
    conda:
        "../envs/statistics.yaml"
    resources:
        mem_mb=growing(2000),
        runtime=growing(20),
    params:
        task=task("isotopes_fit"),
    script:
        "../scripts/isotopes_fit.py"


rule imaging_classify:
    input:
        features=need("features", "features.npz"),
        tally=need("tally", "unreadable.json"),
    output:
        pixels="work/imaging/{key}/pixels.tsv",
        ions="work/imaging/{key}/ions.tsv",
        summary="work/imaging/{key}/summary.tsv",
    log:
        "logs/imaging_classify/{key}.log",
    conda:
        "../envs/statistics.yaml"
    resources:
        mem_mb=growing(2000, per_gb=10000),
        runtime=growing(30, per_gb=100),
    params:
        task=task("imaging_classify"),
    script:
        "../scripts/imaging_classify.py"
