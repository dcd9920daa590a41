# A small simulated LC-MS study of peptides. From a clone, or with this folder copied:
#   massmark run --configfile config/examples/lcms_simulated.yaml
# For runs of your own, remove `simulate`, and give the sheet a `file` column.
samples: config/examples/runs.tsv

input:
  kind: lcms

simulate:
  enabled: true

design:
  group: condition

mwda:
  enabled: true
