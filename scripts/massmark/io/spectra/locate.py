"""Finding the files that make up a spectrum, without opening any."""

import os

from massmark.errors import InputError, listing

_FID = ("fid", "fid.gz")
_ACQU = ("acqu", "acqus", "acqu.gz", "acqus.gz")
_DEEPEST = 6


def is_fid(path: str) -> bool:
    """Tell a Bruker fid by its name."""
    return os.path.basename(path).lower() in _FID


def is_imzml(path: str) -> bool:
    return path.lower().endswith(".imzml")


def acqu_names(fid: str) -> list[str]:
    """Return the places of a fid's parameter file, in order of preference."""
    folder = os.path.dirname(fid)
    return [os.path.join(folder, name) for name in (*_ACQU, *map(str.upper, _ACQU))]


def locate(path: str) -> tuple[str, ...]:
    """Return the spectrum's file, and any that goes with it: a fid's parameters, or imzML's arrays."""
    if os.path.isdir(path):
        path = _only_fid(path)
    elif not os.path.isfile(path):
        raise InputError("no such file")
    if is_imzml(path):
        ibd = next(filter(os.path.isfile, (path[:-5] + each for each in ("ibd", "IBD"))), None)
        if ibd is None:
            raise InputError("no ibd file of the same name beside the imzML; copy both")
        return path, ibd
    if not is_fid(path):
        return (path,)
    acqu = next(filter(os.path.isfile, acqu_names(path)), None)
    if acqu is None:
        raise InputError("no acqu or acqus file beside the fid; copy the whole Bruker folder")
    return path, acqu


def _only_fid(folder: str) -> str:
    found = []
    for root, folders, files in os.walk(folder, followlinks=True):
        if root[len(folder) :].count(os.sep) >= _DEEPEST:
            folders.clear()
        found += sorted((os.path.join(root, name) for name in files if is_fid(name)), key=len)[:1]
    if not found:
        raise InputError("a folder with no Bruker fid in it; name the spectrum's file")
    if len(found) > 1:
        names = listing(sorted(os.path.relpath(each, folder) for each in found), most=3)
        raise InputError(f"a folder with {len(found)} fid files ({names}); give each its own row")
    return found[0]
