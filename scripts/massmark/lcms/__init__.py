"""From LC-MS and direct-infusion runs to a feature matrix."""
