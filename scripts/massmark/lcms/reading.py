"""Reading one row's run. A file that cannot be used gives an empty run that says why."""

from massmark import Settings
from massmark.errors import InputError
from massmark.io.checksum import checksum
from massmark.io.spectra.scans import read_scans
from massmark.lcms.run import Run, gather_run


def read_run(source: Settings, settings: Settings) -> Run:
    """source: its `files` and `name`. settings: `lcms.read`, with `infusion`."""
    path = source["files"][0]
    record = {"file": source["name"], "sha256": {path: checksum(path)}}
    try:
        run = gather_run(read_scans(path), settings, timed=not settings["infusion"])
    except InputError as error:
        return Run.of([], record | {"error": f"{source['name']}: {error}"})
    run.record |= record
    return run
