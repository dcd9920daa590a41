# The example, which runs when no config is given: a simulated mouse study.
# For a study of your own, start from examples/maldi.yaml.
samples: config/samples.tsv

input:
  kind: maldi

simulate:
  enabled: true

design:
  group: genotype
  reference: WT
  subject: mouse
  replicates: [chip, bead]
  batch: chip
  run_order: order
