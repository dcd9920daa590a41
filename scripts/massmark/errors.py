"""The error that stands for a fault in the user's input, and helpers that word it."""

import difflib
from collections.abc import Iterable


class InputError(Exception):
    """A fault that the user can mend. Its text names the file, the place and the remedy."""


def suggest(word: str, choices: Iterable[str]) -> str:
    """Return a sentence that offers the nearest of `choices`, or else lists them."""
    by_lower = {choice.lower(): choice for choice in choices}
    nearest = difflib.get_close_matches(word.lower(), by_lower, n=1, cutoff=0.6)
    if nearest:
        return f"Did you mean '{by_lower[nearest[0]]}'?"
    return f"Choose from: {listing(by_lower.values(), most=20)}."


def listing(items: Iterable[object], most: int = 8) -> str:
    """Join items with commas, and count those beyond `most`."""
    texts = [str(item) for item in items]
    rest = f" and {len(texts) - most} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + rest


def count(number: int, singular: str, plural: str = "") -> str:
    """Return '1 spectrum' or '2 spectra'."""
    return f"{number:,} {singular if number == 1 else plural or singular + 's'}"


def places_of(wanted: Iterable[str], features: list[str], key: str) -> list[int]:
    """Return the places of the features that a setting lists."""
    for name in wanted:
        if name not in features:
            raise InputError(f"{key}: there is no feature '{name}'. {suggest(name, features)}")
    return [features.index(name) for name in wanted]
