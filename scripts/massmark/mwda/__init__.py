"""Moving-window discriminant analysis (Bloemberg et al. 2011), which needs no peaks or alignment."""
