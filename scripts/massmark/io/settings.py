"""Settings as text."""

from massmark import Settings


def flatten(settings: Settings, prefix: str = "") -> dict[str, str]:
    """Return the settings that have a value, as text by their dotted names."""
    flat: dict[str, str] = {}
    for key, value in settings.items():
        if isinstance(value, dict):
            flat |= flatten(value, f"{prefix}{key}.")
        elif value is not None and value != []:
            text = ", ".join(map(str, value)) if isinstance(value, list) else str(value)
            flat[prefix + key] = text.lower() if isinstance(value, bool) else text
    return flat
