"""What every rule's script shares: its log, its progress lines and the way it fails."""

import glob
import os
import re
import shutil
import sys
import time
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import Any, Protocol, TypeVar

from massmark.errors import InputError

T = TypeVar("T")

PROGRESS_EVERY_S = 5.0
FAULT = "massmark: "


class Job(Protocol):
    """The `snakemake` object that a script is handed."""

    input: Any
    output: Any
    params: Any
    wildcards: Any
    log: Any
    threads: int


@contextmanager
def running(job: Job) -> Iterator[None]:
    """Send printed text to the rule's log, and end on an InputError without a traceback.

    The outputs are written under other names, and get their own only when all are whole.
    """
    drafts = {name: _draft(Path(path)) for name, path in job.output.items()}
    final, job.output = job.output, _Outputs(drafts)
    with open(job.log[0], "w", encoding="utf-8", buffering=1) as stream, redirect_stdout(stream):
        try:
            yield
        except InputError as error:
            print(f"{FAULT}{error}")
            raise SystemExit(f"\n{FAULT}{error}\n") from None
        except Exception:
            traceback.print_exc(file=stream)
            raise
    for name, draft in drafts.items():
        shutil.rmtree(final[name], ignore_errors=True)  # a folder that a killed run's job finished
        os.replace(draft, final[name])


def faults(report: str) -> list[str]:
    """Return what the failed jobs said, from the logs that Snakemake's own `report` of them names."""
    logs = map(Path, re.findall(r"log: (logs/[^\s,]+).*\(check log", report))
    texts = (path.read_text(encoding="utf-8") for path in logs if path.is_file())
    return list(dict.fromkeys(text[text.index(FAULT) :] for text in texts if FAULT in text))


class _Outputs(dict[str, str]):
    def __getattr__(self, name: str) -> str:
        return self[name]


def _draft(path: Path) -> str:
    """Clear away what a killed job left."""
    for old in path.parent.glob(f".part-*.{glob.escape(path.name)}"):
        shutil.rmtree(old) if old.is_dir() else old.unlink()
    return str(path.with_name(f".part-{os.getpid()}.{path.name}"))


def ticking(every_s: float = PROGRESS_EVERY_S) -> Callable[[str], None]:
    """Return a function that shows a line in the terminal and the log, but only now and then."""
    last = time.monotonic()

    def tick(line: str) -> None:
        nonlocal last
        if time.monotonic() - last >= every_s:
            last = time.monotonic()
            print(line)
            print(line, file=sys.stderr, flush=True)

    return tick


def progress(
    items: Iterable[T], total: int, what: str, every_s: float = PROGRESS_EVERY_S
) -> Iterator[T]:
    """Yield the items, and tell how far a slow loop has come."""
    started, tick = time.monotonic(), ticking(every_s)
    for done, item in enumerate(items, 1):
        yield item
        if done < total:
            left = (time.monotonic() - started) / done * (total - done)
            tick(f"{what}: {done / total:.0%} done, about {left:.0f} s to go")
