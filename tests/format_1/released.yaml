targets: [samples.tsv, features.tsv, matrix.tsv, filled.tsv, corrected.tsv, factors.tsv, differential.tsv, omnibus.tsv,
  variance.tsv, imputed/differential.tsv, structures.tsv, missingness.tsv, candidates.tsv, classification/performance.tsv,
  classification/subjects.tsv, classification/confusion.tsv, classification/selection.tsv, classification/replicates.tsv,
  classification/batch.tsv, signature/summary.tsv, signature/frequency.tsv, signature/random.tsv, mwda.tsv, trace_scores.tsv,
  mapdia.tsv, complexes/presence.tsv, complexes/missing_proteins.tsv, complexes/differential.tsv, planning/samples.tsv,
  planning/sizes.tsv, planning/power.tsv, planning/layout.tsv, blocks.tsv, composition/subjects.tsv, composition/parts.tsv,
  composition/components.tsv, composition/regression.tsv, bayes/inclusion.tsv, bayes/size.tsv, bayes/pairs.tsv,
  bayes/convergence.tsv, isotopes/distributions.tsv, isotopes/mixtures.tsv, isotopes/fits.tsv, imaging/pixels.tsv,
  imaging/ions.tsv, imaging/summary.tsv, model.zip, predictions.tsv, truth.tsv]
settings:
  samples: text
  seed: integer
  shard_size: integer
  keep_spectra: boolean
  input.kind: [maldi, lcms, infusion, table]
  input.table: text
  input.orientation: [auto, features_in_rows, samples_in_rows]
  input.format: [auto, plain, maxquant, diann, fragpipe, sage, msstats, mztab]
  input.quantity: text
  input.feature_column: text
  input.protein_column: text
  input.protein_pattern: text
  input.remove_decoys: boolean
  input.remove_contaminants: [auto, all, none]
  input.remove_site_only: boolean
  input.max_q: number
  input.repeated_minimum: [missing, measured]
  input.zeros: [auto, missing, measured]
  input.spectrum_column: text
  input.encoding: text
  design.group: text
  design.outcome: text
  design.reference: level
  design.subject: text
  design.replicates: text
  design.batch: text
  design.covariates: text
  design.run_order: text
  design.spot: text
  design.qc_groups: level
  design.blank_groups: level
  design.accept_confounding: boolean
  simulate.enabled: boolean
  simulate.points: integer
  simulate.peaks: integer
  simulate.markers: integer
  simulate.log2_fc: number
  simulate.resolution: number
  simulate.drift_ppm: number
  simulate.noise: number
  simulate.subject_sd_log2: number
  simulate.replicate_sd_log2: number
  simulate.batch_sd_log2: number
  simulate.fasta: text
  simulate.scans: integer
  simulate.noise_points: integer
  simulate.shift_s: number
  maldi.read.mode: [auto, profile, centroid]
  maldi.read.min_mz: number
  maldi.read.max_mz: number
  maldi.read.grid_points: integer
  maldi.read.resolution: number
  maldi.read.survey_rows: integer
  maldi.transform.method: [none, sqrt, shifted_log]
  maldi.transform.shift: number
  maldi.smooth.method: [savitzky_golay, moving_average, none]
  maldi.smooth.width_points: integer
  maldi.smooth.degree: integer
  maldi.baseline.method: [clsa, top_hat, snip, asls, none]
  maldi.baseline.width_fwhm: number
  maldi.baseline.detrend: boolean
  maldi.baseline.width_points: integer
  maldi.baseline.iterations: integer
  maldi.baseline.smoothness: number
  maldi.baseline.asymmetry: number
  maldi.normalise.method: [tic, median, pqn, quantile, loess, cyclic_loess, none]
  maldi.normalise.span: number
  maldi.peaks.method: [area, height, gaussian_area]
  maldi.peaks.snr: number
  maldi.peaks.window_fwhm: number
  maldi.align.method: [warp, dynamic, vote]
  maldi.align.tolerance_ppm: number
  maldi.align.gap_penalty: number
  maldi.align.min_similarity: number
  maldi.align.min_frequency: number
  maldi.fill.method: [none, remeasure]
  lcms.read.mode: [auto, profile, centroid]
  lcms.read.polarity: [both, positive, negative]
  lcms.read.min_mz: number
  lcms.read.max_mz: number
  lcms.read.min_rt_s: number
  lcms.read.max_rt_s: number
  lcms.traces.error_ppm: number
  lcms.traces.width_s: number
  lcms.traces.noise: number
  lcms.traces.snr: number
  lcms.traces.min_centroids: integer
  lcms.traces.gate_sd: number
  lcms.traces.max_misses: integer
  lcms.ridges.method: [modified_bin, statistical, fixed_width]
  lcms.ridges.width_ppm: number
  lcms.ridges.min_scan_share: number
  lcms.retention.method: [landmarks, elastic, none]
  lcms.align.tolerance_ppm: number
  lcms.align.tolerance_s: number
  lcms.align.min_frequency: number
  lcms.envelopes.method: [annotate, merge, none]
  lcms.envelopes.max_charge: integer
  lcms.envelopes.max_chi_square: number
  lcms.fill.method: [remeasure, none]
  mwda.enabled: boolean
  mwda.width_th: number
  mwda.components: integer
  mwda.permutations: integer
  mwda.level: number
  rollup.method: [auto, median_polish, robust_ridge, maxlfq, top_n, sum, none]
  rollup.peptides: integer
  rollup.level: [protein, peptide]
  rollup.shared: [drop, razor]
  rollup.min_peptides: integer
  qc.max_excluded_share: number
  qc.exclude: [noisy, saturated, truncated, duplicated, outlying, mislabelled]
  matrix.filter.min_detected_share: number
  matrix.filter.max_qc_cv: number
  matrix.filter.min_blank_ratio: number
  matrix.transform.method: [log2, shifted_log, clr, none]
  matrix.transform.shift: number
  matrix.transform.already_logged: [auto, 'no', log2, ln, log10]
  matrix.normalise.method: [auto, median_ratio, stable_ratio, median, quantile, loess, pqn, vsn, gfs, none]
  matrix.normalise.span: number
  matrix.normalise.top_share: number
  matrix.normalise.scored_share: number
  matrix.drift.method: [none, loess, linear]
  matrix.drift.span: number
  matrix.impute.method: [minimum, median, normal, knn, pca, chained]
  matrix.impute.shift_sd: number
  matrix.impute.width_sd: number
  matrix.impute.neighbours: integer
  matrix.impute.components: integer
  matrix.impute.imputations: integer
  matrix.impute.below_limit: boolean
  unwanted.method: [none, sva, ruv_2, ruv_rep, ruv_iii, combat, batch_pcs]
  unwanted.factors: integer
  unwanted.controls: text
  inference.moderate: boolean
  inference.moderate_by_peptides: boolean
  inference.groups: [all, contrast]
  inference.fdr: number
  inference.min_subjects: integer
  inference.values: [observed, imputed]
  inference.formula: text
  inference.contrasts: mapping
  candidates.min_fold_change: number
  candidates.check_correction: boolean
  mapdia.enabled: boolean
  mapdia.outlier_sd: number
  mapdia.min_correlation: number
  mapdia.min_fragments: integer
  mapdia.max_fragments: integer
  mapdia.max_peptides: integer
  mapdia.network: text
  complexes.file: text
  complexes.min_size: integer
  complexes.draws: integer
  complexes.top_share: number
  complexes.scored_share: number
  signature.enabled: boolean
  signature.size: integer
  signature.features: text
  signature.resamples: integer
  signature.random: integer
  classification.classifiers: [lda, plain_lda, qda, dlda, pca_lda, rda, nsc, pfda, pls_da, naive_bayes, ridge, lasso,
    elastic_net, random_forest, svm]
  classification.ranker: [auto, fisher, forest, pareto, pareto_pairwise, backward, none]
  classification.feature_counts: integer
  classification.transform: [none, pca]
  classification.tune_by: [brier, accuracy]
  classification.protocol: [splits, leave_one_out, leave_batch_out]
  classification.splits: integer
  classification.inner_folds: integer
  classification.classes: mapping
  classification.average: text
  classification.remeasure: boolean
  classification.min_detected_share: number
  classification.permutations: integer
  classification.splits_per_job: integer
  prediction.samples: text
  prediction.table: text
  prediction.model: text
  prediction.subject: text
  prediction.min_probability: number
  planning.randomise.subjects: text
  planning.randomise.balance: text
  planning.randomise.plates: integer
  planning.randomise.repeats: integer
  planning.randomise.qc_every: integer
  planning.power.pilot: text
  planning.power.subject_variance: number
  planning.power.preparation_variance: number
  planning.power.injection_variance: number
  planning.power.subject_cost: number
  planning.power.preparation_cost: number
  planning.power.injection_cost: number
  planning.power.log2_fc: number
  planning.power.target: number
  planning.power.changed_share: number
  planning.power.fdr: number
  planning.layout.sd_log2: number
  planning.layout.sheet: text
  planning.layout.group: text
  planning.layout.plate: text
  planning.layout.plate_sd_log2: number
  planning.layout.max_log2_fc: number
  planning.layout.simulations: integer
  planning.layout.level: number
  blocks.sources: mapping
  blocks.splits: integer
  composition.enabled: boolean
  composition.parts: text
  bayes.method: [none, features, spectra]
  bayes.iterations: integer
  bayes.chains: integer
  bayes.max_size: integer
  bayes.prior_variance: number
  bayes.random: text
  isotopes.formulas: text
  isotopes.envelopes: text
  isotopes.model.method: [unmix, o18]
  isotopes.model.shifts: integer
  isotopes.model.patterns: text
  isotopes.model.water_17: number
  isotopes.model.water_18: number
  imaging.labels: text
  imaging.neighbours: integer
  imaging.coupling: number
  imaging.sweeps: integer
  scenarios: mapping
  sweep: mapping
  sensitivity.sweep: [grid, one_at_a_time]
  sensitivity.full_results: integer
