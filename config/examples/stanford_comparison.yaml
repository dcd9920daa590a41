# The comparison in chapter 6 of Stanford 2015, one choice at a time, with six classifiers in each
# scenario. Give it after your own config and stanford.yaml:
#   snakemake --cores 4 --configfile study.yaml config/examples/{stanford,stanford_comparison}.yaml
classification:
  classifiers: [plain_lda, qda, pfda, rda, random_forest, svm]
  ranker: fisher
  feature_counts: [2, 5, 10, 20, 50]
  remeasure: false

sweep:
  matrix.impute.method: [minimum, median, normal, pca, knn]
  classification.transform: [none, pca]
  maldi.peaks.method: [area, height, gaussian_area]
  classification.ranker: [fisher, pareto_pairwise, forest]
  maldi.normalise.method: [quantile, tic]

sensitivity:
  sweep: one_at_a_time
