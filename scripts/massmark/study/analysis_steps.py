"""The steps from the analysed matrix to ranked candidates."""

from massmark import Settings
from massmark.io.design import Design
from massmark.study.contrasts import resolve_contrasts
from massmark.study.graph import Graph, Node

_CHECK = {"method": "ruv_2", "factors": "auto", "controls": []}
"""The correction that findings are held against, where the config chooses none with factors."""


def add_inference_steps(
    graph: Graph, settings: Settings, design: Design, inputs: dict[str, Node], classification: Node
) -> dict[str, Node]:
    """Return the nodes of the tests and of each line of evidence. `design` carries any formula."""
    chosen, seed = settings["inference"], {"seed": settings["seed"]}
    least = {"min_subjects": chosen["min_subjects"]}
    contrasts = {"contrasts": list(resolve_contrasts(design, chosen).items())}
    nodes = {}
    if settings["unwanted"]["method"] != "none":
        nodes["unwanted"] = graph.add("unwanted", settings["unwanted"] | seed, **inputs)
    # ComBat has no factors: in a test, the batch is a covariate.
    factors = nodes.get("unwanted") if settings["unwanted"]["method"] != "combat" else None

    def tests(imputed: bool, unwanted: Node | None) -> Node:
        impute = settings["matrix"]["impute"] | seed if imputed else None
        options = {key: chosen[key] for key in ("moderate", "moderate_by_peptides", "groups")}
        options |= least | contrasts | {"impute": impute}
        return graph.add("inference", options, **inputs, unwanted=unwanted)

    imputed = chosen["values"] == "imputed"
    nodes["inference"], nodes["imputed"] = tests(imputed, factors), tests(True, factors)
    nodes["structures"] = graph.add("structures", least, **inputs, unwanted=factors)
    nodes["missingness"] = graph.add(
        "missingness", least | contrasts | {"fdr": chosen["fdr"]}, **inputs
    )
    recorrected = None
    if settings["candidates"]["check_correction"]:
        recorrected = tests(
            imputed, None if factors else graph.add("unwanted", _CHECK | seed, **inputs)
        )
    evidence = {role: nodes[role] for role in ("inference", "imputed", "missingness")}
    ranking = {"fdr": chosen["fdr"], "min_fold_change": settings["candidates"]["min_fold_change"]}
    if design.roles["outcome"]:
        ranking["min_fold_change"] = None  # a slope is no fold change
    nodes["candidates"] = graph.add(
        "candidates",
        ranking,
        **inputs,
        **evidence,
        recorrected=recorrected,
        classification=classification,
    )
    return nodes
