"""Pages to one HTML file that needs no network, and figures to SVG files."""

import json
from pathlib import Path
from typing import Any

import jinja2
import vl_convert

from massmark import RESOURCES, __version__
from massmark.job import progress

_TEMPLATES = RESOURCES / "report"


def _script_json(value: Any) -> str:
    """Return JSON in which no text can end the script element that holds it."""
    return json.dumps(value, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c")


def render_report(pages: dict[str, dict[str, Any]], changes: dict[str, dict[str, str]]) -> str:
    """Return the report of all scenarios. `changes` says how each differs from the first."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["script_json"] = _script_json
    bundle = vl_convert.javascript_bundle()  # type: ignore[call-arg]  # its stub omits the default
    library = bundle.replace("</script", "<\\/script").replace("<!--", "\\x3C!--")
    template = environment.get_template("report.html")
    return template.render(pages=pages, changes=changes, version=__version__, library=library)


def save_figures(page: dict[str, Any], folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    figures = [figure for section in page["sections"] for figure in section["figures"]]
    for figure in progress(figures, len(figures), "drawing figures"):
        spec = figure["spec"] | {"title": {"text": figure["title"], "fontSize": 14}}
        svg = vl_convert.vegalite_to_svg(spec, allowed_base_urls=[])
        (folder / f"{figure['name']}.svg").write_text(svg, encoding="utf-8")
