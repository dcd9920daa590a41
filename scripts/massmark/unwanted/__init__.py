"""Finding variation that the design does not explain, and taking it out."""
