# Simulated spectra, combined with a simulated table of the same subjects.
samples: config/examples/subjects.tsv
simulate: {enabled: true, points: 6000, peaks: 40, markers: 4, log2_fc: 0.4}
design: {group: group, batch: plate, covariates: [age]}

blocks:
  sources:
    lipids: config/examples/lipids.tsv
