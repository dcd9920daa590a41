# A simulated tissue section. For an image of your own, start with: massmark init section.imzML
samples: config/examples/pixels.tsv

imaging:
  labels: region

# The simulator alone reads the true tissue.
simulate: {enabled: true, points: 4000, peaks: 30, markers: 4, log2_fc: 0.35}
design: {group: tissue}
