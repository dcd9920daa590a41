# Simulated envelopes of a partly deamidated peptide, and of one labelled with oxygen-18.
isotopes:
  formulas: [C62H94N16O19]
  envelopes: config/examples/deamidated.tsv
  model: {method: unmix, shifts: [0, 1]}

scenarios:
  labelled:
    isotopes: {envelopes: config/examples/labelled.tsv, model: o18}
