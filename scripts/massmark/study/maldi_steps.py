"""The steps from MALDI spectra to a feature matrix."""

from collections.abc import Callable, Sequence
from functools import cache

from massmark import Settings
from massmark.arrays import spread_evenly
from massmark.study.files import RawFiles, signature
from massmark.study.graph import Graph, Node, cut_shards, digest, shard_rows

_SURVEYED_SPECTRA = 32

_NEEDS_REFERENCE = ("pqn", "quantile", "loess", "cyclic_loess")

Sources = Callable[[Sequence[int]], Settings]


def file_sources(files: RawFiles) -> Sources:
    """Raw files are watched by size and time, not as inputs: Snakemake would read braces in their
    names as wildcards, and checksum thousands of them."""

    first_row = {path: row for row, path in reversed(list(enumerate(files.paths)))}

    @cache
    def sources(rows: Sequence[int]) -> Settings:
        found = [files.find(row) for row in rows]
        signatures = list(map(signature, dict.fromkeys(found)))
        return {
            "sources": [
                {"files": list(paths), "name": files.paths[row], "selector": files.selectors[row]}
                | {"summed": first_row[files.paths[row]] < rows[0]}
                for row, paths in zip(rows, found, strict=True)
            ],
            "signature": digest(signatures),
            "raw_mb": sum(each[0] for each in signatures) // 10**6,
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
    maldi, size, nodes = settings["maldi"], settings["shard_size"], {}
    # Rows appended past these leave the grid as it is, and so the earlier shards.
    first = min(len(samples), maldi["read"]["survey_rows"])
    surveyed = tuple(spread_evenly(first, _SURVEYED_SPECTRA).tolist())
    if files:
        simulation, sources, shards = None, file_sources(files), files.shards(size)
        named = {
            "sheet": settings["samples"],
            "column": settings["input"]["spectrum_column"],
            "files": files.digest(surveyed),
        }
        everyone = {"files": files.digest(range(len(samples)))}
    else:
        shards, named, everyone = cut_shards(len(samples), size), {}, {}
        chosen = settings["simulate"] | {"seed": settings["seed"]}
        simulation = nodes["simulation"] = graph.add("simulate", chosen, design=design)
        simulation.shards = shards = simulation.shards or shards
        sources = _simulated_sources(simulation)
    survey = graph.add("survey", maldi["read"] | named, simulation=simulation)
    survey.extra = lambda _: sources(surveyed)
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
                reference = graph.add(
                    "reference", maldi[step] | everyone, survey=survey, spectra=spectra
                )
                nodes["reference"] = reference
            spectra = graph.add(
                step, maldi[step], survey=survey, spectra=spectra, reference=reference
            )
            profiles[step] = spectra
    peaks = graph.add("peaks", maldi["peaks"], survey=survey, spectra=spectra, read=read)
    features = graph.add("align", maldi["align"] | everyone, survey=survey, peaks=peaks, read=read)
    nodes["aligned"] = features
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
    return nodes | {"features": features, "survey": survey, "profiles": spectra}
