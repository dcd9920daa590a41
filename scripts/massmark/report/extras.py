"""The report's account of omics blocks, compositions and Bayesian selection."""

from massmark.arrays import spread_evenly
from massmark.report import charts
from massmark.report.charts import BLUE, category, colour, from_records, number, tips
from massmark.report.outcome import Outcome
from massmark.report.parts import MOST_ROWS, Figure, Section, Spec, table_of
from massmark.report.shown import Records

_ARROWS = 12


def blocks_section(outcome: Outcome) -> Section | None:
    if not (every := outcome.table("blocks.tsv", ("estimate", "low", "high"))):
        return None
    rows = [row for row in every if row["metric"] == "auc"]
    alone, joined = (
        max((r for r in rows if r["kind"] == kind), key=lambda r: r["estimate"])
        for kind in ("block", "combination")
    )
    text = (
        f"On the {rows[0]['subjects']} subjects that all blocks have, the best block "
        f"({alone['model']}) has an AUC of {alone['estimate']:.2f}, and the best combination "
        f"({joined['model']}) {joined['estimate']:.2f}. The best of five is optimistic, so a small "
        "gain is none."
    )
    y, shade = category("model", None), colour("kind", None, ["block", "combination"])
    spec = from_records(rows, "model", "kind", "estimate", "low", "high") | charts.layers(
        charts.view("rule", {}, y=y, x=number("low", "AUC"), x2={"field": "high"}, color=shade),
        charts.points({}, y=y, x=number("estimate", "AUC"), color=shade),
    )
    headings = {
        "model": "Model",
        "metric": "Metric",
        "estimate": "Estimate",
        "low": "95% from",
        "high": "to",
    }
    figure = Figure(
        "blocks", "Blocks alone and combined", "On identical splits, with 95% intervals.", spec
    )
    return Section(
        "Omics blocks",
        [text],
        [figure],
        [table_of("Performance of the blocks", "", headings, every)],
    )


def _biplot(outcome: Outcome, subjects: Records, parts: Records, kind: str) -> Spec:
    one, two = f"{kind}_1", f"{kind}_2"
    longest = sorted(parts, key=lambda row: -(row[one] ** 2) - row[two] ** 2)[:_ARROWS]
    reach = [
        max(abs(row[key]) for row in rows for key in (one, two)) or 1
        for rows in (subjects, longest)
    ]
    arrows = [
        {"feature": outcome.label(row["feature"])}
        | {k: row[k] * reach[0] / reach[1] for k in (one, two)}
        for row in longest
    ]
    domain = [-1.2 * reach[0], 1.2 * reach[0]]
    axes = {
        "x": number(one, "component 1", domain=domain),
        "y": number(two, "component 2", domain=domain),
    }
    labelled: Records = []
    for row in arrows:  # a label gives way to that of a longer ray
        gaps = [(abs(row[one] - each[one]), abs(row[two] - each[two])) for each in labelled]
        labelled += [row] * all(
            across > reach[0] / 2.5 or down > reach[0] / 12 for across, down in gaps
        )
    ends, names = (from_records(rows, "feature", one, two) for rows in (arrows, labelled))
    return charts.layers(
        charts.points(
            from_records(subjects, "subject", "group", one, two),
            color=colour("group", None, outcome.design.levels),
            tooltip=tips("subject"),
            **axes,
        ),
        charts.view(
            {"type": "rule", "color": "#555555"}, ends, x2={"datum": 0}, y2={"datum": 0}, **axes
        ),
        charts.view(
            {"type": "text", "dy": -6, "fontSize": 10}, names, text={"field": "feature"}, **axes
        ),
    ) | {"height": 420}


def composition_section(outcome: Outcome) -> Section | None:
    axes = ("form_1", "form_2", "covariance_1", "covariance_2")
    if not (parts := outcome.table("composition/parts.tsv", (*axes, "replaced_share"))):
        return None
    subjects, variances = (
        outcome.table("composition/subjects.tsv", axes),
        [r["variance"] for r in outcome.table("composition/components.tsv", ["variance"])],
    )
    subjects = [subjects[each] for each in spread_evenly(len(subjects), charts.MOST_POINTS)]
    tests = sorted(
        (
            r
            for r in outcome.table("composition/regression.tsv", ("log2_fc", "p", "q"))
            if r["p"] is not None
        ),
        key=lambda r: r["p"],
    )
    text = (
        f"Two components hold {sum(variances[:2]) / (sum(variances) or 1):.0%} of the variance of "
        f"the log-ratios of {len(parts):,} parts. "
        f"{sum(row['replaced_share'] for row in parts) / len(parts):.0%} of the values were zeros, "
        f"and were replaced. {sum(row['q'] < outcome.fdr for row in tests):,} of {len(tests):,} "
        "tests of a part against all others are significant."
    )
    captions = {
        "form": "Distances between subjects are about Aitchison's.",
        "covariance": "The distance between two tips follows the SD of those parts' log-ratio.",
    }
    figures = [
        Figure(
            f"biplot_{kind}",
            f"{kind.capitalize()} biplot",
            caption + " Rays are rescaled.",
            _biplot(outcome, subjects, parts, kind),
        )
        for kind, caption in captions.items()
    ]
    headings = {
        "feature": "Part",
        "contrast": "Contrast",
        "log2_fc": "Change in log2 ratio",
        "q": "q",
    }
    return Section(
        "Composition",
        [text],
        figures,
        [table_of("Parts", "", headings, tests[:MOST_ROWS])] * bool(tests),
    )


def bayes_warnings(outcome: Outcome) -> list[str]:
    unsettled = [
        row["quantity"]
        for row in outcome.table("bayes/convergence.tsv")
        if row["converged"] == "no"
    ]
    line = (
        f"The Bayesian chains have not converged ({', '.join(unsettled)}). Raise bayes.iterations."
    )
    return [line] * bool(unsettled)


def bayes_section(outcome: Outcome) -> Section | None:
    if not (rows := outcome.table("bayes/inclusion.tsv", ("probability", "coefficient", "mz"))):
        return None
    sizes, ranked = (
        outcome.table("bayes/size.tsv", ("size", "probability")),
        sorted(rows, key=lambda row: -row["probability"]),
    )
    ranked = [row | {"feature": outcome.label(row["feature"])} for row in ranked[:MOST_ROWS]]
    text = (
        f"{ranked[0]['feature']} is likeliest to belong in a model of the classes, with a "
        f"probability of {ranked[0]['probability']:.2f}. That nothing does has a probability of "
        f"{sizes[0]['probability']:.2f}. Correlated features share their probability."
    )
    if len(sizes) <= len(rows) and sizes[-1]["probability"] > 2 / len(sizes):
        text += " The data favour the largest models allowed: consider raising bayes.max_size."
    bars, chance = (
        {"type": "bar", "color": BLUE},
        number("probability", "probability of inclusion", domain=[0, 1]),
    )
    if "mz" in rows[0]:
        spec = charts.view(
            {"type": "rule", "color": BLUE},
            from_records(ranked, "mz", "probability"),
            x=number("mz", "m/z"),
            y=chance,
            y2={"datum": 0},
        )
    else:
        spec = charts.view(
            bars,
            from_records(ranked[:16], "feature", "probability"),
            x=chance,
            y=category("feature", None),
        )
    size = charts.view(
        bars,
        from_records(sizes, "size", "probability"),
        x=number("size", "terms in the model"),
        y=number("probability", "probability", zero=True),
    )
    figures = [
        Figure("inclusion", "Inclusion", "", spec),
        Figure("model_size", "Size of the model", "Every size is equally likely beforehand.", size),
    ]
    pairs = sorted(
        outcome.table("bayes/pairs.tsv", ("together", "if_independent")),
        key=lambda row: -row["together"],
    )
    tables = [
        table_of(
            "Co-selection",
            "",
            {
                "feature": "Feature",
                "other": "With",
                "together": "Together",
                "if_independent": "If independent",
            },
            pairs,
        ),
        table_of(
            "Convergence",
            "",
            {
                "quantity": "Quantity",
                "rhat": "R-hat",
                "ess": "Effective draws",
                "converged": "Converged",
            },
            outcome.table("bayes/convergence.tsv", ("rhat", "ess")),
        ),
    ]
    return Section(
        "Bayesian selection",
        [text, *bayes_warnings(outcome)],
        figures,
        [each for each in tables if each.rows],
    )
