"""Opening a report in Chromium, as its reader would."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
--disable-component-update --disable-sync --enable-logging=stderr --dump-dom --virtual-time-budget=60000"""
READER = """<script>
const timer = setInterval(() => {
  if (!document.body.dataset.drawn) return;
  clearInterval(timer);
  const page = document.querySelector("main"), table = page.querySelector(".table");
  Object.assign(table.querySelector("input"), { value: WORDS }).dispatchEvent(new Event("input"));
  document.body.dataset.seen = JSON.stringify({
    rows: [...table.querySelectorAll("tbody tr")].map((row) => [...row.cells].map((c) => c.textContent)),
    figures: page.querySelectorAll("figure").length,
    drawn: page.querySelectorAll("figure svg.marks, figure canvas.marks").length,
    images: document.images.length,
    requests: performance.getEntriesByType("resource").length,
    overflow: document.documentElement.scrollWidth - window.innerWidth,
  });
}, 100);
</script>"""


def browse(report, folder, words, width=1300):
    """Check that the page draws cleanly, search its first table, and return what was seen."""
    if not (browser := shutil.which("chromium")):
        pytest.skip("chromium is not installed")
    start, _, end = report.read_text().rpartition("</body>")
    (page := folder / "read.html").write_text(
        start + READER.replace("WORDS", json.dumps(words)) + end
    )
    flags = FLAGS.split() + ["--no-sandbox"] * (os.geteuid() == 0)
    flags += [f"--user-data-dir={folder / 'browser'}", f"--window-size={width},900"]
    done = subprocess.run(
        [browser, *flags, page.as_uri()], capture_output=True, text=True, timeout=300
    )
    # The page's security policy forbids any request, and the console would report one.
    assert ":CONSOLE" not in done.stderr, done.stderr[-2000:]
    seen = json.loads(html.unescape(re.search('<body [^>]*data-seen="([^"]*)"', done.stdout)[1]))
    assert seen["drawn"] == seen["figures"] and not seen["requests"] and seen["overflow"] <= 0, seen
    return seen
