# Give this after stanford_comparison.yaml for all its combinations: 180 scenarios of six classifiers,
# or 1,080 models. docs/benchmarks.md says what that costs.
sensitivity:
  sweep: grid
