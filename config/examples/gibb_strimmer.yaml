# The chain of Gibb & Strimmer (Datta & Mertens 2017, ch. 6). Give it after your own config:
#   snakemake --cores 4 --configfile study.yaml config/examples/gibb_strimmer.yaml
# Its windows were chosen for spectra of about 42,000 points, and its square root shrinks fold
# changes. Unlike the chapter, it filters peaks without looking at the groups.
maldi:
  transform: {method: sqrt}
  smooth: {method: savitzky_golay, width_points: 41, degree: 3}
  baseline: {method: snip, iterations: 150}
  normalise: {method: tic}
  peaks: {method: height, snr: 2}
  align: {method: warp, tolerance_ppm: 2000, min_frequency: 0.25}
  fill: {method: remeasure}

matrix:
  normalise: {method: none}
