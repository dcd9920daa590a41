"""Keeping two runs out of one folder. Unlike Snakemake's own lock, this one ends with a killed run."""

import os
from functools import cache

from massmark.errors import InputError


@cache
def hold_lock(path: str = ".snakemake/massmark.lock") -> None:
    """Take the lock until the process ends. A file system without locks gives no protection."""
    try:
        import fcntl

        fcntl.flock(os.open(path, os.O_CREAT | os.O_RDWR), fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise InputError(
            f"another run is at work in {os.getcwd()}. Wait for it, or stop it."
        ) from None
    except (ImportError, OSError):
        return
