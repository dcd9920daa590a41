"""The report's account of a search engine's table, of mapDIA, and of complexes."""

from collections import Counter

import numpy as np

from massmark.errors import count
from massmark.report import charts
from massmark.report.charts import colour, data, number, tips
from massmark.report.outcome import Outcome
from massmark.report.parts import MOST_ROWS, Figure, Section, Table, table_of


def table_section(outcome: Outcome) -> Section | None:
    table, rollup = outcome.matrix.notes.get("table", {}), outcome.matrix.notes.get("rollup")
    if "format" not in table and not rollup:
        return None
    section = Section("The table")
    if "format" in table:
        quantity = f" Its quantity is '{table['quantity']}'." * (table["quantity"] != "auto")
        section.text.append(
            f"Format: {table['format']}, with {count(table['rows'], 'row')}.{quantity}"
        )
        rows = [list(item) for item in table["removed"].items()]
        caption = "A row counts for the first filter that refuses it."
        section.tables += [Table("Filters", caption, ["Reason", "Rows removed"], rows)] * bool(rows)
    if spared := sum(map(bool, outcome.matrix.features.get("contaminant", []))):
        section.text.append(
            f"Flagged as a contaminant, but kept: {count(spared, 'feature')}. features.tsv marks "
            "them, and input.remove_contaminants decides."
        )
    if rollup:
        section.text.append(
            f"{count(rollup['rows'], 'row')} were rolled up to {rollup['level']}s by the method "
            f"{rollup['method']}."
        )
        rows = [list(item) for item in rollup["left_out"].items()]
        section.tables.append(Table("Left out of the roll-up", "", ["Reason", "Rows"], rows))
    if counts := Counter(min(int(n), 20) for n in outcome.matrix.features.get("peptides", []) if n):
        source = data(peptides=list(counts), proteins=list(counts.values()))
        x = {"field": "peptides", "type": "ordinal", "title": "peptides", "axis": {"labelAngle": 0}}
        spec = charts.view("bar", source, x=x, y=number("proteins", "proteins", zero=True))
        spec["mark"] = {"type": "bar", "color": charts.BLUE}
        section.figures.append(
            Figure("peptides", "Peptides per protein", "The last bar is 20 or more.", spec)
        )
    return section


def mapdia_section(outcome: Outcome) -> Section | None:
    numbers = ("peptides", "fragments", "log2_fc", "log_odds", "probability", "bfdr")
    if not (rows := outcome.table("mapdia.tsv", numbers)):
        return None
    rows = sorted((row for row in rows if row["status"] == "ok"), key=lambda row: -row["log_odds"])
    found = {(row["feature"], row["contrast"]) for row in rows if row["bfdr"] < outcome.fdr}
    main = {
        (r["feature"], r["contrast"]) for r in outcome.differential if (r["q"] or 1) < outcome.fdr
    }
    text = (
        f"{len(found):,} of {count(len(rows), 'comparison')} differ at a Bayesian FDR of "
        f"{outcome.fdr:.0%}, and the main test finds {len(found & main):,} of these. mapDIA counts a "
        "subject's fragments as independent, so where subjects vary it finds too many."
    )
    shown = rows[: charts.MOST_POINTS]
    source = data(
        **{
            key: [row[key] for row in shown]
            for key in ("feature", "contrast", "log2_fc", "probability")
        },
        call=["found" if row["bfdr"] < outcome.fdr else "not found" for row in shown],
    )
    spec = charts.points(
        source,
        x=number("log2_fc", "log2 fold change"),
        y=number("probability", "probability of differing", domain=[0, 1]),
        color=colour("call", None, ["found", "not found"], [charts.ORANGE, charts.GREY]),
        tooltip=tips("feature", "contrast"),
    )
    headings = {key: key.capitalize() for key in ("feature", "contrast", "peptides", "fragments")}
    headings |= {
        "log2_fc": "log2 fold change",
        "probability": "Probability",
        "bfdr": "Bayesian FDR",
    }
    figures = [
        Figure(
            "mapdia", "Probability against effect", "One point for each protein and contrast.", spec
        )
    ]
    return Section(
        "mapDIA",
        [text],
        figures * bool(rows),
        [table_of("Proteins", "", headings, rows[:MOST_ROWS])],
    )


def complexes_section(outcome: Outcome) -> Section | None:
    if not (presence := outcome.table("complexes/presence.tsv", ("size", "observed", "q"))):
        return None
    missing = outcome.table("complexes/missing_proteins.tsv", ["q"])
    tests = outcome.table("complexes/differential.tsv", ("difference", "p", "q", "measured"))
    tests = sorted((row for row in tests if row["p"] is not None), key=lambda row: row["p"])
    present = {row["complex"] for row in presence if row["q"] < outcome.fdr}
    text = (
        f"{len(present):,} of {len({row['complex'] for row in presence}):,} complexes have more of "
        f"their members detected than chance gives. They predict "
        f"{count(len({row['protein'] for row in missing}), 'protein')} that a group lacks. "
        f"{sum(row['q'] < outcome.fdr for row in tests):,} of {count(len(tests), 'test')} of a "
        "complex's mean gene-fuzzy score are significant. Complexes overlap, so these are not "
        "independent findings."
    )
    source = data(
        **{key: [row[key] for row in tests] for key in ("complex", "contrast", "difference")},
        evidence=[-np.log10(max(row["p"], 1e-300)) for row in tests],
        call=["significant" if row["q"] < outcome.fdr else "not significant" for row in tests],
    )
    spec = charts.points(
        source,
        x=number("difference", "difference in mean fuzzy score"),
        y=number("evidence", "−log10 p", zero=True),
        color=colour(
            "call", None, ["significant", "not significant"], [charts.ORANGE, charts.GREY]
        ),
        tooltip=tips("complex", "contrast"),
    )
    tested = {"complex": "Complex", "contrast": "Contrast", "measured": "Members measured"}
    predicted = {"protein": "Protein", "group": "Missing in", "complex": "Complex", "q": "Its q"}
    tables = [
        table_of(
            "Complexes compared",
            "",
            tested | {"difference": "Difference", "q": "q"},
            tests[:MOST_ROWS],
        ),
        table_of(
            "Proteins predicted present",
            "q is the complex's. It is not the chance that the protein is absent.",
            predicted | {"seen_in_other_groups": "Seen in other groups"},
            missing[:MOST_ROWS],
        ),
    ]
    figures = [
        Figure(
            "complexes", "Differential complexes", "One point for each complex and contrast.", spec
        )
    ]
    return Section(
        "Complexes", [text], figures * bool(tests), [each for each in tables if each.rows]
    )
