"""The contrasts to test, as the groups on either side of each."""

from massmark import Settings
from massmark.io.design import Design


def resolve_contrasts(design: Design, settings: Settings) -> Settings:
    """Return {name: {compare: levels, against: levels}}: each group against the reference."""
    if outcome := design.roles["outcome"]:
        return {outcome: {"compare": design.levels, "against": design.levels}}
    reference, *others = design.levels
    return {
        f"{level}_vs_{reference}": {"compare": [level], "against": [reference]} for level in others
    }
