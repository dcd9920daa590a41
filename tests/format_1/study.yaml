samples: samples.tsv
input: {kind: table, table: peptides.tsv, protein_pattern: "^(.*)--"}
design: {group: g, reference: a, subject: m, batch: plate, covariates: [age]}
matrix:
  transform: {method: log2}
  normalise: {method: median_ratio}
unwanted: {method: ruv_rep, factors: 1}
inference: {moderate: true}
classification: {classifiers: [lda, ridge, svm, qda], splits: 4, permutations: 1}
signature: {resamples: 3, random: 9}
prediction: {samples: new.tsv, table: new_peptides.tsv}
mapdia: {enabled: true}
complexes: {file: sets.gmt}
composition: {enabled: true}
bayes: {method: features, iterations: 2000, max_size: 4}
blocks: {sources: {again: peptides.tsv}, splits: 3}
isotopes: {formulas: [C6H12O6], envelopes: envelopes.tsv}
planning:
  randomise: {subjects: new.tsv, balance: [g]}
  power: {subject_variance: 0.2, log2_fc: [1]}
  layout: {sd_log2: 0.5, group: g, simulations: 50}
sensitivity: {full_results: 0}
sweep:
  inference.moderate: [false]
