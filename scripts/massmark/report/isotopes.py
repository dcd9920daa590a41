"""The report's account of isotope patterns."""

from massmark.errors import listing
from massmark.report import charts
from massmark.report.charts import colour, from_records, number
from massmark.report.parts import MOST_ROWS, Figure, Section, table_of
from massmark.report.shown import Shown

_DRAWN = 4


def isotopes_section(shown: Shown) -> Section | None:
    patterns = shown.table("isotopes/distributions.tsv", ("mass", "probability"))
    fits = shown.table("isotopes/fits.tsv", ("peak", "observed", "fitted"))
    if not patterns and not fits:
        return None
    section, estimates = (
        Section("Isotope patterns"),
        shown.table("isotopes/mixtures.tsv", ["value"]),
    )
    formulas, envelopes = (
        list(dict.fromkeys(row[key] for row in rows))
        for rows, key in ((patterns, "formula"), (fits, "envelope"))
    )
    poor = sum(row["quantity"] == "misfit" and row["value"] > 0.1 for row in estimates)
    section.text += [
        f"The isotope distributions of {listing(formulas, _DRAWN)} were computed."
    ] * bool(formulas)
    for name in envelopes[:_DRAWN]:
        own = [
            row
            for row in estimates
            if row["envelope"] == name and row["quantity"].startswith(("share", "ratio"))
        ]
        values = (
            f"{row['quantity']} is {row['value']:.3g}" for row in own if row["value"] is not None
        )
        section.text.append(f"In {name}, {listing(values)}.")
    section.text += [
        f"The model misses {poor:,} of {len(envelopes):,} envelopes by over 10%."
    ] * bool(poor)
    for place, formula in enumerate(formulas[:_DRAWN], 1):
        source = from_records(
            [row for row in patterns if row["formula"] == formula], "mass", "probability"
        )
        spec = charts.view(
            {"type": "bar", "color": charts.BLUE},
            source,
            x=number("mass", "mass (Da)"),
            y=number("probability", "probability", zero=True),
        )
        section.figures.append(Figure(f"isotopes_{place}", formula, "", spec))
    for place, name in enumerate(envelopes[:_DRAWN], 1):
        kinds = ["observed", "fitted"]
        rows = [
            row | {"kind": kind, "height": row[kind]}
            for row in fits
            if row["envelope"] == name
            for kind in kinds
        ]
        spec = charts.view(
            "bar",
            from_records(rows, "peak", "kind", "height"),
            x={"field": "peak", "type": "ordinal", "axis": {"labelAngle": 0}},
            xOffset={"field": "kind", "sort": kinds},
            y=number("height", "height", zero=True),
            color=colour("kind", None, kinds),
        )
        section.figures.append(Figure(f"envelope_{place}", f"Envelope: {name}", "", spec))
    headings = {"envelope": "Envelope", "quantity": "Quantity", "value": "Value"}
    section.tables += [table_of("Estimates", "", headings, estimates[:MOST_ROWS])] * bool(estimates)
    return section
