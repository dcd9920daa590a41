"""mapDIA (Chen et al. in Datta & Mertens 2017, ch. 7): Bayesian tests on fragments, without a roll-up."""
