"""The steps from MALDI spectra to a feature matrix."""

from collections.abc import Callable, Sequence

from massmark import Settings
from massmark.arrays import spread_evenly
from massmark.study.files import RawFiles, signature
from massmark.study.graph import Graph, Node, cut_shards, digest, shard_rows

DEFAULT_SHARD_SIZE = 600

_SURVEYED_ROWS = 32
_NEEDS_REFERENCE = ("pqn", "quantile", "loess", "cyclic_loess")

Sources = Callable[[Sequence[int]], Settings]


def shards_of(n_rows: int, settings: Settings) -> list[str]:
    """By default a study is cut in two at least, so that a second core has work."""
    size = settings["shard_size"]
    return cut_shards(n_rows, min(DEFAULT_SHARD_SIZE, -(-n_rows // 2)) if size == "auto" else size)


def file_sources(files: RawFiles) -> Sources:
    """Raw files are watched by size and time, not as inputs: Snakemake would read braces in their
    names as wildcards, and checksum thousands of them."""

    def sources(rows: Sequence[int]) -> Settings:
        found = [files.find(row) for row in rows]
        return {
            "sources": [
                {"files": list(paths), "name": files.paths[row], "selector": files.selectors[row]}
                for row, paths in zip(rows, found, strict=True)
            ],
            "signature": digest(list(map(signature, found))),
        }

    return sources


def _simulated_sources(simulation: Node) -> Sources:
    def sources(rows: Sequence[int]) -> Settings:
        shard_of = {row: shard for shard in simulation.shards for row in shard_rows(shard)}
        folders = [simulation.path(f"{shard_of[row]}/{row + 1}") for row in rows]
        return {
            "sources": [
                {
                    "files": [f"{folder}/fid", f"{folder}/acqu"],
                    "name": f"simulated/{row + 1}",
                    "selector": "",
                }
                for row, folder in zip(rows, folders, strict=True)
            ]
        }

    return sources


def add_maldi_steps(
    graph: Graph, settings: Settings, samples: list[str], design: Node, files: RawFiles | None
) -> dict[str, Node]:
    """Return the nodes that later stages use. Without `files`, the spectra are simulated."""
    maldi, shards, nodes = settings["maldi"], shards_of(len(samples), settings), {}
    if files:
        simulation, sources, named = None, file_sources(files), digest(vars(files))
    else:
        chosen = settings["simulate"] | {"seed": settings["seed"]}
        simulation = nodes["simulation"] = graph.add("simulate", chosen, design=design)
        simulation.shards = shards = simulation.shards or shards
        sources, named = _simulated_sources(simulation), ""
    survey = graph.add("survey", maldi["read"] | {"files": named}, simulation=simulation)
    survey.extra = lambda _: sources(spread_evenly(len(samples), _SURVEYED_ROWS).tolist())
    read = graph.add("read", maldi["read"], survey=survey, simulation=simulation)
    read.shards = read.shards or shards
    read.extra = lambda shard: sources(shard_rows(shard or ""))
    most = {"max_excluded_share": settings["qc"]["max_excluded_share"]}
    # The tally only guards the run, so its settings stay out of the keys below it.
    nodes["tally"] = graph.add("tally", most | {"samples": digest(samples)}, read=read)
    nodes["tally"].extra = lambda _: {"samples": samples}
    profiles = {"read": read}
    spectra = read
    for step in ("transform", "smooth", "baseline", "normalise"):
        if maldi[step]["method"] != "none":
            reference = None
            if step == "normalise" and maldi[step]["method"] in _NEEDS_REFERENCE:
                reference = graph.add("reference", maldi[step], survey=survey, spectra=spectra)
                nodes["reference"] = reference
            spectra = graph.add(
                step, maldi[step], survey=survey, spectra=spectra, reference=reference
            )
            profiles[step] = spectra
    peaks = graph.add("peaks", maldi["peaks"], survey=survey, spectra=spectra, read=read)
    features = graph.add("align", maldi["align"], survey=survey, peaks=peaks, read=read)
    again = graph.add(
        "remeasure", maldi["peaks"], survey=survey, spectra=spectra, features=features
    )
    nodes["filled"] = graph.add("fill", {}, features=features, remeasured=again)
    if maldi["fill"]["method"] != "none":
        features = nodes["filled"]
    shown = {"steps": list(profiles), "smooth": maldi["smooth"], "baseline": maldi["baseline"]}
    nodes["pictures"] = graph.add(
        "pictures", shown, design=design, survey=survey, peaks=peaks, features=features, **profiles
    )
    return nodes | {"features": features, "survey": survey}
