# A MALDI-TOF or SELDI study. Everything that is not set here is chosen from the data.
samples: samples.tsv

input:
  kind: maldi

design:
  group: diagnosis
  reference: control
  subject: patient
  batch: plate
