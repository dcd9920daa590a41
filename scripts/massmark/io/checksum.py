"""Checksums of input files, for the provenance record."""

import hashlib


def checksum(path: str) -> str | None:
    """Return the file's SHA-256, or None if it cannot be read; its reader then says why."""
    try:
        with open(path, "rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError:
        return None
