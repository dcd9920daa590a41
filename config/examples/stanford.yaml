# The chain of Stanford 2015, with the thesis's final choices. Give it after your own config:
#   snakemake --cores 4 --configfile study.yaml config/examples/stanford.yaml
# Its window of 51 points suits peaks of about that width. Narrower ones gain false side peaks.
maldi:
  smooth: {method: savitzky_golay, width_points: 51, degree: 4}
  baseline: {method: clsa, detrend: false}
  normalise: {method: quantile}
  peaks: {method: area}
  align: {method: dynamic}

matrix:
  transform: {method: log2}
  normalise: {method: none}
  impute: {method: minimum}

classification:
  classifiers: [lda]
  remeasure: false
