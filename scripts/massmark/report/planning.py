"""The report's account of a study's plan."""

from massmark.errors import count
from massmark.report import charts
from massmark.report.charts import category, colour, from_records, number
from massmark.report.parts import Figure, Section, Spec, table_of
from massmark.report.shown import Records, Shown


def randomisation_section(shown: Shown) -> Section | None:
    if not (rows := shown.table("planning/samples.tsv", ("run_order", "plate"))):
        return None
    chosen = shown.settings["planning"]["randomise"]
    name = next(key for key in rows[0] if key.casefold() == chosen["balance"][0].casefold())
    plates, groups = [f"plate {row['plate']:.0f}" for row in rows], [row[name] for row in rows]
    places = [order - plates.index(plate) + 1 for order, plate in enumerate(plates)]
    spec = charts.view(
        {"type": "square", "size": 110, "opacity": 1},
        charts.data(plate=plates, place=places, group=groups),
        x=number("place", "place in the plate's run order"),
        y=category("plate", None),
        color=colour("group", name, sorted(set(groups))),
    )
    balanced = " and ".join(chosen["balance"])
    text = f"{len(rows):,} runs were assigned to {count(chosen['plates'], 'plate')}, balanced for {balanced}."
    figure = Figure(
        "randomisation",
        "Plates and run order",
        "planning/samples.tsv lacks only the file names.",
        spec | {"height": 22 * chosen["plates"]},
        True,
    )
    return Section("Randomisation", [text], [figure])


def _curves(rows: Records, x: str, title: str, by: str, legend: str) -> Spec:
    rows = [row | {by: f"{row[by]:g}"} for row in rows]
    return charts.view(
        "line",
        from_records(rows, x, "power", by),
        x=number(x, title),
        y=number("power", "power", domain=[0, 1]),
        color=colour(by, legend, list(dict.fromkeys(row[by] for row in rows))),
    )


def power_section(shown: Shown) -> Section | None:
    headings = {
        "log2_fc": "log2 fold change",
        "subjects": "Subjects in a group",
        "preparations": "Preparations",
        "injections": "Injections",
        "cost": "Cost",
    }
    if not (rows := shown.table("planning/sizes.tsv", headings)):
        return None
    chosen, curves = (
        shown.settings["planning"]["power"],
        shown.table("planning/power.tsv", ("log2_fc", "subjects", "power")),
    )
    text = [
        f"To find {chosen['target']:.0%} of the features with a log2 fold change of "
        f"{row['log2_fc']:g} at an FDR of {chosen['fdr']:.0%}, the cheapest design has "
        f"{row['subjects']:.0f} subjects in each group, {count(int(row['preparations']), 'preparation')} of "
        f"each, and {count(int(row['injections']), 'injection')} of each of those."
        for row in rows
        if row["cheapest"] == "yes"
    ] or ["No design of under 100,000 subjects reaches the power asked for."]
    spec = _curves(curves, "subjects", "subjects in each group", "log2_fc", "log2 fold change")
    figure = Figure(
        "power",
        "Power under FDR control",
        "Each with its cheapest replicates.",
        charts.layers(spec, charts.guide("y", chosen["target"])),
    )
    ranked = sorted(rows, key=lambda row: (row["log2_fc"], row["cost"] or float("inf")))
    return Section(
        "Sample size",
        text,
        [figure] * bool(curves),
        [table_of("Designs that reach the power", "", headings, ranked)],
    )


def layout_section(shown: Shown) -> Section | None:
    if not (rows := shown.table("planning/layout.tsv", ("plate_sd_log2", "log2_fc", "power"))):
        return None
    weak = [row["log2_fc"] for row in rows if row["power"] < 0.8]
    least = min(
        (row["log2_fc"] for row in rows if row["log2_fc"] > max(weak, default=-1)), default=None
    )
    text = (
        f"In simulation, this layout finds a log2 fold change of {least:.2g} in one feature with a "
        "power of 80%, at every SD between plates that was tried."
        if least is not None
        else f"In simulation, this layout lacks 80% power even for a log2 fold change of {max(weak):g}."
    )
    spec = _curves(rows, "log2_fc", "log2 fold change", "plate_sd_log2", "SD between plates")
    return Section(
        "Plate layout",
        [text],
        [
            Figure(
                "layout_power",
                "Power of the layout",
                "In a balanced layout the curves coincide.",
                spec,
            )
        ],
    )
