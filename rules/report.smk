# The report, its figures as files, and the record of the run.


rule report_compose:
    input:
        design=need("design", "design.npz"),
        matrix=need("matrix", "matrix.npz"),
        samples=need("qc", "samples.tsv"),
        chromatograms=need("chromatograms", "chromatograms.json"),
        pictures=need("pictures", "pictures.json"),
        differential=need("inference", "differential.tsv"),
        inference=need("inference", "notes.json"),
        variance=need("inference", "variance.tsv"),
        structures=need("structures", "structures.tsv"),
        candidates=need("candidates", "candidates.tsv"),
        unwanted=need("unwanted", "notes.json"),
        corrected=need("unwanted", "corrected.npz"),
        tables=plan.shown,
        classification=need("classification", "notes.json"),
    output:
        page="work/page/{key}/page.json",
    log:
        "logs/report_compose/{key}.log",
    conda:
        "../envs/report.yaml"
    resources:
        mem_mb=growing(1000, per_gb=12000),
        runtime=growing(20, per_gb=50),
    params:
        task=task("report_compose", "report"),
    script:
        "../scripts/report_compose.py"


rule report_brief:
    input:
        tables=plan.shown,
    output:
        page="work/brief/{key}/page.json",
    log:
        "logs/report_brief/{key}.log",
    conda:
        "../envs/base.yaml"
    resources:
        mem_mb=growing(1000, per_gb=20000),
        runtime=growing(20),
    params:
        task=task("report_brief"),
    script:
        "../scripts/report_brief.py"


rule report_figures:
    input:
        page=lambda wildcards: plan.nodes[wildcards.scenario]["page"].path("page.json"),
    output:
        figures=directory("results/{scenario}/figures"),
    log:
        "logs/report_figures/{scenario}.log",
    conda:
        "../envs/report.yaml"
    resources:
        mem_mb=growing(1000),
        runtime=growing(10),
    params:
        code=code_digest("report_figures"),
    script:
        "../scripts/report_figures.py"


rule report_render:
    input:
        pages=plan.of_all("page", "page.json"),
        comparison=[plan.compared("page.json")] if plan.analysed else [],
        tables=plan.results(),
    output:
        report=report("results/report.html", category="Report"),
    log:
        "logs/report_render.log",
    conda:
        "../envs/report.yaml"
    resources:
        mem_mb=growing(1000, per_gb=6000),
        runtime=growing(10, per_gb=10),
    params:
        changes=lambda _: [[name, each.changes] for name, each in plan.reported.items()],
        code=code_digest("report_render", "report"),
    script:
        "../scripts/report_render.py"


rule report_provenance:
    input:
        pages=plan.of_all("page", "page.json"),
        features=[
            own["features"].path("features.npz")
            for own in plan.nodes.values()
            if "features" in own
        ],
    output:
        provenance="results/provenance.json",
    log:
        "logs/report_provenance.log",
    localrule: True
    conda:
        "../envs/report.yaml"
    resources:
        mem_mb=growing(1000),
        runtime=growing(10),
    params:
        settings=lambda _: [[name, each.settings] for name, each in plan.scenarios.items()],
        code=code_digest("report_provenance"),
    script:
        "../scripts/report_provenance.py"


rule report_spectra:
    input:
        design=need("design", "design.npz"),
        survey=need("survey", "survey.npz"),
        features=need("features", "features.npz"),
        peaks=need("peaks", "{all}.npz"),
        read=need("read", "{all}.npy"),
        transform=need("transform", "{all}.npy"),
        smooth=need("smooth", "{all}.npy"),
        baseline=need("baseline", "{all}.npy"),
        normalise=need("normalise", "{all}.npy"),
    output:
        pictures="work/pictures/{key}/pictures.json",
    log:
        "logs/report_spectra/{key}.log",
    conda:
        "../envs/maldi.yaml"
    resources:
        mem_mb=growing(1000),
        runtime=growing(20),
    params:
        task=task("report_spectra"),
    script:
        "../scripts/report_spectra.py"


rule report_chromatograms:
    input:
        centroids=need("runs", "{all}.npz"),
        traces=need("targets", "traces.npz"),
        targets=need("targets", "targets.npz"),
        warps=need("targets", "warps.npz"),
        candidates=need("candidates", "candidates.tsv"),
    output:
        drawn="work/chromatograms/{key}/chromatograms.json",
    log:
        "logs/report_chromatograms/{key}.log",
    conda:
        "../envs/lcms.yaml"
    resources:
        mem_mb=growing(4000),
        runtime=growing(20),
    params:
        task=task("report_chromatograms"),
    script:
        "../scripts/report_chromatograms.py"
