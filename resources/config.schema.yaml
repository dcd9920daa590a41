# Every setting, with its type and default. config/README.md explains them.
#
# A mapping with a `type` is a setting; any other is a section. Types: boolean, integer, number,
# text (also paths and column names), level (a value of a sheet column), choice, and mapping.
#   list: true    takes several values        of: the choices
#   min, max      inclusive limits            above: an exclusive lower limit
#   for: the methods of this section that use the setting
# A setting whose default is `auto` also takes that word. One without a default is optional.

samples: {type: text}
seed: {type: integer, min: 0, default: 1}
shard_size: {type: integer, min: 1, default: 600}
keep_spectra: {type: boolean, default: true}

input:
  kind: {type: choice, of: [maldi, lcms, infusion, table], default: maldi}
  table: {type: text}
  orientation: {type: choice, of: [auto, features_in_rows, samples_in_rows], default: auto}
  format: {type: choice, of: [auto, plain, maxquant, diann, fragpipe, sage, msstats, mztab], default: auto}
  quantity: {type: text, default: auto}
  feature_column: {type: text}
  protein_column: {type: text}
  protein_pattern: {type: text}
  remove_decoys: {type: boolean, default: true}
  remove_contaminants: {type: choice, of: [auto, all, none], default: auto}
  remove_site_only: {type: boolean, default: true}
  max_q: {type: number, min: 0, max: 1, default: 0.01}
  repeated_minimum: {type: choice, of: [missing, measured], default: missing}
  zeros: {type: choice, of: [auto, missing, measured], default: auto}
  spectrum_column: {type: text}
  encoding: {type: text}

design:
  group: {type: text}
  outcome: {type: text}
  reference: {type: level}
  subject: {type: text}
  replicates: {type: text, list: true, default: []}
  batch: {type: text}
  covariates: {type: text, list: true, default: []}
  run_order: {type: text}
  spot: {type: text}
  qc_groups: {type: level, list: true, default: []}
  blank_groups: {type: level, list: true, default: []}
  accept_confounding: {type: boolean, default: false}

simulate:
  enabled: {type: boolean, default: false}
  points: {type: integer, min: 1000, max: 2000000, default: 12000}
  peaks: {type: integer, min: 5, max: 200000, default: 80}
  markers: {type: integer, min: 0, default: 10}
  log2_fc: {type: number, min: 0, default: 1.0}
  resolution: {type: number, min: 50, default: 700}
  drift_ppm: {type: number, min: 0, max: 5000, default: 600}
  noise: {type: number, above: 0, default: 1.0}
  subject_sd_log2: {type: number, min: 0, default: 0.25}
  replicate_sd_log2: {type: number, min: 0, default: 0.15}
  batch_sd_log2: {type: number, min: 0, default: 0.2}
  fasta: {type: text}
  scans: {type: integer, min: 10, max: 100000, default: 400}
  noise_points: {type: integer, min: 0, max: 100000, default: 100}
  shift_s: {type: number, min: 0, default: 8.0}

maldi:
  read:
    mode: {type: choice, of: [auto, profile, centroid], default: auto}
    min_mz: {type: number, above: 0, default: auto}
    max_mz: {type: number, above: 0, default: auto}
    grid_points: {type: integer, min: 100, max: 20000000, default: auto}
    resolution: {type: number, min: 10, default: auto}
    survey_rows: {type: integer, min: 1, default: 600}
  transform:
    method: {type: choice, of: [none, sqrt, shifted_log], default: none}
    shift: {type: number, above: 0, default: 1.0, for: [shifted_log]}
  smooth:
    method: {type: choice, of: [savitzky_golay, moving_average, none], default: savitzky_golay}
    width_points: {type: integer, min: 3, max: 2001, default: auto, for: [savitzky_golay, moving_average]}
    degree: {type: integer, min: 0, max: 10, default: 4, for: [savitzky_golay]}
  baseline:
    method: {type: choice, of: [clsa, top_hat, snip, asls, none], default: clsa}
    width_fwhm: {type: number, min: 1, default: 10.0, for: [clsa]}
    detrend: {type: boolean, default: true, for: [clsa]}
    width_points: {type: integer, min: 3, default: auto, for: [top_hat]}
    iterations: {type: integer, min: 1, default: auto, for: [snip]}
    smoothness: {type: number, above: 0, max: 1.0e+13, default: auto, for: [asls]}
    asymmetry: {type: number, above: 0, max: 0.5, default: 0.01, for: [asls]}
  normalise:
    method: {type: choice, of: [tic, median, pqn, quantile, loess, cyclic_loess, none], default: tic}
    span: {type: number, min: 0.05, max: 1, default: 0.4, for: [loess, cyclic_loess]}
  peaks:
    method: {type: choice, of: [area, height, gaussian_area], default: area}
    snr: {type: number, above: 0, default: 3.0}
    window_fwhm: {type: number, min: 0.2, max: 10, default: 1.2}
  align:
    method: {type: choice, of: [warp, dynamic, vote], default: warp}
    tolerance_ppm: {type: number, above: 0, max: 50000, default: auto}
    gap_penalty: {type: number, min: 0, max: 1, default: 0.05, for: [dynamic]}
    min_similarity: {type: number, above: 0, max: 1, default: 0.1, for: [dynamic]}
    min_frequency: {type: number, min: 0, max: 1, default: auto}
  fill:
    method: {type: choice, of: [none, remeasure], default: none}

lcms:
  read:
    mode: {type: choice, of: [auto, profile, centroid], default: auto}
    polarity: {type: choice, of: [both, positive, negative], default: both}
    min_mz: {type: number, above: 0}
    max_mz: {type: number, above: 0}
    min_rt_s: {type: number, min: 0}
    max_rt_s: {type: number, above: 0}
  traces:
    error_ppm: {type: number, min: 0.05, max: 2000, default: auto}
    width_s: {type: number, above: 0, default: auto}
    noise: {type: number, above: 0, default: auto}
    snr: {type: number, above: 0, default: 3.0}
    min_centroids: {type: integer, min: 3, default: auto}
    gate_sd: {type: number, min: 1, max: 20, default: 4.0}
    max_misses: {type: integer, min: 0, max: 20, default: 3}
  ridges:
    method: {type: choice, of: [modified_bin, statistical, fixed_width], default: modified_bin}
    width_ppm: {type: number, min: 0.05, max: 5000, default: auto}
    min_scan_share: {type: number, min: 0, max: 1, default: 0.25}
  retention:
    method: {type: choice, of: [landmarks, elastic, none], default: landmarks}
  align:
    tolerance_ppm: {type: number, above: 0, max: 5000, default: auto}
    tolerance_s: {type: number, above: 0, default: auto}
    min_frequency: {type: number, min: 0, max: 1, default: auto}
  envelopes:
    method: {type: choice, of: [annotate, merge, none], default: annotate}
    max_charge: {type: integer, min: 1, max: 20, default: 6, for: [annotate, merge]}
    max_chi_square: {type: number, above: 0, default: 0.15, for: [annotate, merge]}
  fill:
    method: {type: choice, of: [remeasure, none], default: remeasure}

mwda:
  enabled: {type: boolean, default: false}
  width_th: {type: number, min: 0.01, default: 0.5}
  components: {type: integer, min: 1, default: auto}
  permutations: {type: integer, min: 1, max: 1000, default: 10}
  level: {type: number, above: 0, max: 0.5, default: 0.01}

rollup:
  method: {type: choice, of: [auto, median_polish, robust_ridge, maxlfq, top_n, sum, none], default: auto}
  peptides: {type: integer, min: 1, default: 3, for: [top_n]}
  level: {type: choice, of: [protein, peptide], default: protein}
  shared: {type: choice, of: [drop, razor], default: drop}
  min_peptides: {type: integer, min: 1, default: 1}

qc:
  max_excluded_share: {type: number, min: 0, max: 1, default: 0.2}
  exclude:
    type: choice
    list: true
    of: [noisy, saturated, truncated, duplicated, outlying, mislabelled]
    default: []

matrix:
  filter:
    min_detected_share: {type: number, min: 0, max: 1, default: 0.0}
    max_qc_cv: {type: number, above: 0}
    min_blank_ratio: {type: number, min: 0, default: 3.0}
  transform:
    method: {type: choice, of: [log2, shifted_log, clr, none], default: log2}
    shift: {type: number, above: 0, default: auto, for: [shifted_log]}
    already_logged: {type: choice, of: [auto, "no", log2, ln, log10], default: auto}
  normalise:
    method: {type: choice, of: [auto, median_ratio, stable_ratio, median, quantile, loess, pqn, vsn, gfs, none], default: auto}
    span: {type: number, min: 0.05, max: 1, default: 0.7, for: [loess]}
    top_share: {type: number, above: 0, max: 1, default: 0.05, for: [gfs]}
    scored_share: {type: number, above: 0, max: 1, default: 0.15, for: [gfs]}
  drift:
    method: {type: choice, of: [none, loess, linear], default: none}
    span: {type: number, min: 0.05, max: 1, default: auto, for: [loess]}
  impute:
    method: {type: choice, of: [minimum, median, normal, knn, pca, chained], default: minimum}
    shift_sd: {type: number, min: 0, default: 0.0, for: [normal]}
    width_sd: {type: number, min: 0, default: 1.0, for: [normal]}
    neighbours: {type: integer, min: 1, default: 10, for: [knn]}
    components: {type: integer, min: 1, default: auto, for: [pca]}
    imputations: {type: integer, min: 2, max: 100, default: 10, for: [chained]}
    below_limit: {type: boolean, default: true, for: [chained]}

unwanted:
  method: {type: choice, of: [none, sva, ruv_2, ruv_rep, ruv_iii, combat, batch_pcs], default: none}
  factors: {type: integer, min: 1, max: 100, default: auto, for: [sva, ruv_2, ruv_rep, ruv_iii]}
  controls: {type: text, list: true, default: [], for: [ruv_2, ruv_rep, ruv_iii]}

inference:
  moderate: {type: boolean, default: true}
  moderate_by_peptides: {type: boolean, default: true}
  groups: {type: choice, of: [all, contrast], default: all}
  fdr: {type: number, above: 0, max: 0.5, default: 0.05}
  min_subjects: {type: integer, min: 1, default: 2}
  values: {type: choice, of: [observed, imputed], default: observed}
  formula: {type: text}
  contrasts: {type: mapping, default: {}}

candidates:
  min_fold_change: {type: number, min: 1, default: 1.5}
  check_correction: {type: boolean, default: true}

mapdia:
  enabled: {type: boolean, default: false}
  outlier_sd: {type: number, above: 0, default: 2.0}
  min_correlation: {type: number, min: -1, max: 1, default: 0.2}
  min_fragments: {type: integer, min: 1, default: auto}
  max_fragments: {type: integer, min: 1, default: 5}
  max_peptides: {type: integer, min: 1, default: 5}
  network: {type: text}

complexes:
  file: {type: text}
  min_size: {type: integer, min: 1, default: 3}
  draws: {type: integer, min: 100, max: 10000000}
  top_share: {type: number, above: 0, max: 1, default: 0.1}
  scored_share: {type: number, above: 0, max: 1, default: 0.5}

signature:
  enabled: {type: boolean, default: true}
  size: {type: integer, min: 1, default: 10}
  features: {type: text, list: true, default: []}
  resamples: {type: integer, min: 2, max: 10000, default: 20}
  random: {type: integer, min: 1, max: 10000, default: 99}

classification:
  classifiers:
    type: choice
    list: true
    of: [lda, plain_lda, qda, dlda, pca_lda, rda, nsc, pfda, pls_da, naive_bayes, ridge, lasso, elastic_net, random_forest, svm]
    default: [lda]
  ranker: {type: choice, of: [auto, fisher, forest, pareto, pareto_pairwise, backward, none], default: auto}
  feature_counts: {type: integer, list: true, min: 1, default: auto}
  transform: {type: choice, of: [none, pca], default: none}
  tune_by: {type: choice, of: [brier, accuracy], default: brier}
  protocol: {type: choice, of: [splits, leave_one_out, leave_batch_out], default: splits}
  splits: {type: integer, min: 2, max: 10000, default: 100}
  inner_folds: {type: integer, min: 2, default: 5}
  classes: {type: mapping, default: {}}
  average: {type: text, default: subject}
  remeasure: {type: boolean, default: true}
  min_detected_share: {type: number, min: 0, max: 1, default: 0.2}
  permutations: {type: integer, min: 0, max: 100000, default: 0}
  splits_per_job: {type: integer, min: 1, default: 50}

prediction:
  samples: {type: text}
  table: {type: text}
  model: {type: text}
  subject: {type: text}
  min_probability: {type: number, min: 0, max: 1, default: 0.7}

planning:
  randomise:
    subjects: {type: text}
    balance: {type: text, list: true, default: [group]}
    plates: {type: integer, min: 1, max: 10000, default: 1}
    repeats: {type: integer, min: 1, max: 100, default: 1}
    qc_every: {type: integer, min: 0, default: 10}
  power:
    pilot: {type: text}
    subject_variance: {type: number, min: 0}
    preparation_variance: {type: number, min: 0}
    injection_variance: {type: number, min: 0}
    subject_cost: {type: number, min: 0, default: 1.0}
    preparation_cost: {type: number, min: 0, default: 1.0}
    injection_cost: {type: number, min: 0, default: 1.0}
    log2_fc: {type: number, list: true, above: 0, default: [0.5, 1.0]}
    target: {type: number, min: 0.1, max: 0.999, default: 0.8}
    changed_share: {type: number, above: 0, max: 1, default: 0.1}
    fdr: {type: number, above: 0, max: 0.5, default: 0.05}
  layout:
    sd_log2: {type: number, above: 0}
    sheet: {type: text}
    group: {type: text, default: group}
    plate: {type: text, default: plate}
    plate_sd_log2: {type: number, list: true, min: 0, default: [0.1, 0.5, 2.0]}
    max_log2_fc: {type: number, above: 0, default: 1.5}
    simulations: {type: integer, min: 10, max: 100000, default: 1000}
    level: {type: number, above: 0, max: 0.5, default: 0.05}

blocks:
  sources: {type: mapping, default: {}}
  splits: {type: integer, min: 2, max: 10000, default: 50}

composition:
  enabled: {type: boolean, default: false}
  parts: {type: text, list: true, default: []}

bayes:
  method: {type: choice, of: [none, features, spectra], default: none}
  iterations: {type: integer, min: 1000, max: 1000000000, default: 500000, for: [features, spectra]}
  chains: {type: integer, min: 2, max: 64, default: 4, for: [features, spectra]}
  max_size: {type: integer, min: 1, max: 500, default: 20, for: [features, spectra]}
  prior_variance: {type: number, above: 0, default: 1.0, for: [features, spectra]}
  random: {type: text, list: true, default: auto, for: [features, spectra]}

isotopes:
  formulas: {type: text, list: true, default: []}
  envelopes: {type: text}
  model:
    method: {type: choice, of: [unmix, o18], default: unmix}
    shifts: {type: integer, list: true, min: 0, max: 100, default: [0, 1], for: [unmix]}
    patterns: {type: text, for: [unmix]}
    water_17: {type: number, min: 0, max: 1, default: 0.01, for: [o18]}
    water_18: {type: number, above: 0, max: 1, default: 0.95, for: [o18]}

imaging:
  labels: {type: text}
  neighbours: {type: integer, min: 4, max: 8, default: 8}
  coupling: {type: number, min: 0, max: 10, default: auto}
  sweeps: {type: integer, min: 10, max: 100000, default: 200}

scenarios: {type: mapping, default: {}}
sweep: {type: mapping, default: {}}

sensitivity:
  sweep: {type: choice, of: [grid, one_at_a_time], default: grid}
  full_results: {type: integer, min: 0, default: 12}
