# The report's methods paragraph: a sentence for each method of each step. {name} is filled in from
# the settings, and @key cites a reference.
sentences:
  start:
    all: The data were analysed with massmark {version}.
  maldi.transform:
    sqrt: Intensities were square-root transformed.
    shifted_log: Intensities were log-transformed with a shift of {shift:g}.
  maldi.smooth:
    savitzky_golay: Spectra were smoothed with a Savitzky-Golay filter of degree {degree} @savitzky.
    moving_average: Spectra were smoothed with a moving average.
  maldi.baseline:
    clsa: Baselines were removed with a top-hat of {width_fwhm:g} peak widths, by the continuous line segment algorithm @stanford.
    top_hat: Baselines were removed with a top-hat of fixed width @stanford.
    snip: Baselines were removed by SNIP @gibb.
    asls: Baselines were removed by asymmetric least squares @eilers.
  maldi.normalise:
    tic: Each spectrum was scaled to its total ion current.
    median: Each spectrum was scaled to its median.
    pqn: Spectra were scaled by their probabilistic quotient @dieterle.
    quantile: Spectra were quantile-normalised @stanford.
    loess: Spectra were normalised to their mean by LOESS @ballman.
    cyclic_loess: Spectra were normalised by cyclic LOESS @bolstad.
  maldi.peaks:
    area: Peaks at least {snr:g} times the local noise were quantified by their area.
    height: Peaks at least {snr:g} times the local noise were quantified by their height.
    gaussian_area: Peaks at least {snr:g} times the local noise were quantified by the area of a fitted Gaussian.
  maldi.align:
    warp: Peaks were warped to reference peaks and binned @gibb, and kept if found in at least {least} spectra.
    dynamic: Peaks were aligned by dynamic programming @stanford, and kept if found in at least {least} spectra.
    vote: Peaks were aligned by vote @stanford, and kept if found in at least {least} spectra.
  maldi.fill:
    remeasure: Undetected peaks were re-measured from the spectra.
  lcms.traces:
    some: Isotopic traces were found by Kalman tracking @smith, and split into elution peaks.
  lcms.ridges:
    statistical: The centroids of each infusion were pooled into ridges by statistical agglomeration @smith.
    modified_bin: The centroids of each infusion were pooled into ridges by modified bin agglomeration @smith.
    fixed_width: The centroids of each infusion were pooled in bins of fixed width @smith.
  lcms.retention:
    landmarks: Retention times were corrected by LOWESS through landmark peaks.
    elastic: Retention times were corrected by elastic alignment to an iterated mean @srivastava.
  lcms.align:
    some: Peaks were matched across runs without a reference, and kept if found in at least {least} runs.
  lcms.envelopes:
    annotate: Isotopic envelopes were annotated by spacing, co-elution and an averagine screen.
    merge: The traces of each isotopic envelope, found by spacing, co-elution and an averagine screen, were summed.
  lcms.fill:
    remeasure: Undetected peaks were re-measured from the centroids.
  rollup:
    median_polish: Quantities were rolled up to {level}s by Tukey's median polish.
    robust_ridge: Quantities were rolled up to {level}s by robust ridge regression @goeminne.
    maxlfq: Quantities were rolled up to {level}s by MaxLFQ @cox.
    top_n: Each {level} was quantified by the mean of its {peptides} most intense rows.
    sum: Each {level} was quantified by the sum of its rows.
  matrix.transform:
    logged: The quantities were supplied as logarithms.
    log2: Quantities were log2-transformed.
    shifted_log: Quantities were log2-transformed after adding {shift:.3g}.
    clr: Quantities were expressed as centred log-ratios @sinari.
  matrix.drift:
    loess: Drift was corrected within batches by LOESS through pooled QC samples @dunn.
    linear: Drift was corrected within batches by a line through pooled QC samples.
  matrix.normalise:
    median_ratio: Samples were normalised by their median ratio @anders.
    stable_ratio: Samples were normalised by their median ratio @anders over the least variable features.
    median: Samples were centred on their medians.
    quantile: Samples were quantile-normalised @bolstad.
    loess: Samples were normalised to their mean by LOESS @ballman.
    pqn: Samples were normalised by their probabilistic quotient @dieterle.
    vsn: Samples were normalised by a variance-stabilising transform @huber.
    gfs: Quantities were replaced by gene fuzzy scores @belorkar.
  matrix.filter:
    some: Filters on detection rate, blanks or QC variation removed {dropped} features.
  unwanted:
    sva: "Surrogate variables ({factors}) were estimated @leek and entered the models as covariates."
    ruv_2: "Unwanted factors ({factors}) were estimated by RUV-2 @gagnon and entered the models as covariates."
    ruv_rep: "Unwanted factors ({factors}) were estimated from replicates @jacob and entered the models as covariates."
    ruv_iii: "Unwanted factors ({factors}) were estimated by RUV-III @molania and entered the models as covariates."
    batch_pcs: "Batch-correlated principal components ({factors}) entered the models as covariates @goh."
    combat: For display only, batches were corrected by ComBat @johnson.
  model:
    mixed: The {values} values of each feature were fitted by REML with the model {formula} @bates, with Satterthwaite's degrees of freedom @kuznetsova.
    fixed: The {values} values of each feature were fitted by least squares with the model {formula}.
  tests:
    moderated: Variances were moderated by empirical Bayes with an intensity trend @smyth, and the false discovery rate was held at {fdr}% in each contrast @benjamini.
    by_peptides: Variances were moderated by empirical Bayes with trends in intensity @smyth and peptide count @zhu, and the false discovery rate was held at {fdr}% in each contrast @benjamini.
    plain: The false discovery rate was held at {fdr}% in each contrast @benjamini.
  missingness:
    all: Missingness was modelled by logistic GEE with subjects as clusters @liang, or by an exact test under separation.
  matrix.impute:
    minimum: For a refit, missing values were set half an SD below the feature's minimum @stanford.
    median: For a refit, missing values were set to the feature's median.
    normal: For a refit, missing values were drawn from a normal distribution.
    knn: For a refit, missing values were imputed from the {neighbours} nearest features @troyanskaya.
    pca: For a refit, missing values were imputed by regularised iterative PCA @josse.
    chained: For a refit, missing values were imputed {imputations} times by chained equations, and pooled by Rubin's rules @mertens.
  optional:
    mwda.tsv: The binned runs were also compared by moving-window discriminant analysis @bloemberg.
    mapdia.tsv: Proteins were also compared from their fragments by the mapDIA model @chen.
    complexes/presence.tsv: Missing proteins were predicted by functional class scoring @goh, and complexes were tested on their mean gene-fuzzy scores @belorkar.
    signature/summary.tsv: A signature was compared with random ones of its size, on held-out subjects @goh.
    blocks.tsv: Omics blocks were classified by ridge logistic regression, alone and combined, on held-out subjects @datta.
    bayes/size.tsv: Inclusion probabilities came from reversible-jump logistic regression @datta.
    composition/parts.tsv: The features were also analysed as a composition, by centred log-ratios @sinari.
    imaging/summary.tsv: Pixels were classified by linear discriminants under an Ising prior @datta.
  classification:
    all: "Predictive models ({classifiers}) were scored by nested cross-validation on held-out subjects (protocol {protocol}), with the matrix steps, feature selection and tuning learned from the training subjects alone."

references:
  anders: Anders & Huber (2010). Genome Biology 11, R106.
  ballman: Ballman, Grill, Oberg & Therneau (2004). Bioinformatics 20, 2778.
  bates: Bates, Mächler, Bolker & Walker (2015). Journal of Statistical Software 67(1).
  belorkar: Belorkar & Wong (2016). BMC Bioinformatics 17 (Suppl 17), 540.
  benjamini: Benjamini & Hochberg (1995). Journal of the Royal Statistical Society B 57, 289.
  bloemberg: Bloemberg et al. (2011). Analytical Chemistry 83, 5197.
  bolstad: Bolstad, Irizarry, Åstrand & Speed (2003). Bioinformatics 19, 185.
  chen: Chen, Teo, Teo & Choi (2017). Chapter 7 in Datta & Mertens (eds.), Statistical Analysis of Proteomics, Metabolomics, and Lipidomics Data Using Mass Spectrometry. Springer.
  cox: Cox et al. (2014). Molecular & Cellular Proteomics 13, 2513.
  datta: Datta & Mertens (eds., 2017). Statistical Analysis of Proteomics, Metabolomics, and Lipidomics Data Using Mass Spectrometry. Springer.
  dieterle: Dieterle, Ross, Schlotterbeck & Senn (2006). Analytical Chemistry 78, 4281.
  dunn: Dunn et al. (2011). Nature Protocols 6, 1060.
  eilers: Eilers & Boelens (2005). Baseline correction with asymmetric least squares smoothing. Leiden University Medical Centre.
  gagnon: Gagnon-Bartsch & Speed (2012). Biostatistics 13, 539.
  gibb: Gibb & Strimmer (2017). Chapter 6 in Datta & Mertens (eds.), Statistical Analysis of Proteomics, Metabolomics, and Lipidomics Data Using Mass Spectrometry. Springer.
  goeminne: Goeminne, Gevaert & Clement (2016). Molecular & Cellular Proteomics 15, 657.
  goh: Goh & Wong (2017). Briefings in Bioinformatics.
  huber: Huber, von Heydebreck, Sültmann, Poustka & Vingron (2002). Bioinformatics 18 (Suppl 1), S96.
  jacob: Jacob, Gagnon-Bartsch & Speed (2016). Biostatistics 17, 16.
  johnson: Johnson, Li & Rabinovic (2007). Biostatistics 8, 118.
  josse: Josse & Husson (2012). Journal de la Société Française de Statistique 153(2), 79.
  kuznetsova: Kuznetsova, Brockhoff & Christensen (2017). Journal of Statistical Software 82(13).
  leek: Leek & Storey (2008). PNAS 105, 18718.
  liang: Liang & Zeger (1986). Biometrika 73, 13.
  mertens: Mertens et al. (2017). Chapter 15 in Datta & Mertens (eds.), Statistical Analysis of Proteomics, Metabolomics, and Lipidomics Data Using Mass Spectrometry. Springer.
  molania: Molania, Gagnon-Bartsch, Dobrovic & Speed (2019). Nucleic Acids Research 47, 6073.
  savitzky: Savitzky & Golay (1964). Analytical Chemistry 36, 1627.
  sinari: Sinari et al. (2017). Chapter 8 in Datta & Mertens (eds.), Statistical Analysis of Proteomics, Metabolomics, and Lipidomics Data Using Mass Spectrometry. Springer.
  smith: Smith (2014). PhD thesis, Brigham Young University.
  smyth: Smyth (2004). Statistical Applications in Genetics and Molecular Biology 3, 3.
  srivastava: Srivastava (2017). Chapter 2 in Datta & Mertens (eds.), Statistical Analysis of Proteomics, Metabolomics, and Lipidomics Data Using Mass Spectrometry. Springer.
  stanford: Stanford (2015). PhD thesis, University of Adelaide.
  troyanskaya: Troyanskaya et al. (2001). Bioinformatics 17, 520.
  zhu: Zhu et al. (2020). Molecular & Cellular Proteomics 19, 1047.
