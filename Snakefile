# massmark: from raw mass spectra to biomarker candidates. config/README.md is the manual.

import sys
from pathlib import Path

from snakemake.utils import min_version

min_version("9.0")
sys.path.insert(0, str(Path(workflow.basedir, "scripts")))


include: "rules/common.smk"
include: "rules/study.smk"
include: "rules/simulate.smk"
include: "rules/maldi.smk"
include: "rules/lcms.smk"
include: "rules/tables.smk"
include: "rules/matrix.smk"
include: "rules/inference.smk"
include: "rules/proteins.smk"
include: "rules/classification.smk"
include: "rules/prediction.smk"
include: "rules/planning.smk"
include: "rules/specialised.smk"
include: "rules/report.smk"
include: "rules/sensitivity.smk"


rule all:
    default_target: True
    input:
        plan.targets(),
