"""The report: one page that opens with the findings, and works offline."""
