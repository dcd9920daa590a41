# Bayesian selection among the peaks of simulated spectra, and along the whole spectra.
samples: config/examples/subjects.tsv
simulate: {enabled: true, points: 6000, peaks: 40, markers: 4, log2_fc: 0.4}
design: {group: group, batch: plate, covariates: [age]}

bayes:
  method: features

scenarios:
  whole: {bayes: spectra}
