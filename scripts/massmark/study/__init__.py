"""The study: its config, sample sheet, design and scenarios, and the steps that they imply."""
