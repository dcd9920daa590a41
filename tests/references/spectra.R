# Writes spectra.json: what MALDIquant, limma and R's lowess give on simulated input.
suppressMessages({library(MALDIquant); library(limma); library(jsonlite)})
set.seed(1)
mz <- seq(sqrt(2000), sqrt(2600), length.out = 300)^2
intensity <- round(200 * exp(-(mz - 2000) / 300) + 80 * dnorm(mz, 2150, 5) * 12 +
  40 * dnorm(mz, 2400, 7) * 17 + rnorm(300, 50, 3), 2)
spectrum <- createMassSpectrum(mz, intensity)
tied <- matrix(round(rlnorm(160), 1), 40)
gappy <- replace(tied, sample(160, 25), NA)
x <- round(runif(40), 3)
y <- round(sin(4 * x) + rt(40, 2) / 5, 3)
write_json(list(
  mz = mz, intensity = intensity,
  savitzky_golay = intensity(smoothIntensity(spectrum, "SavitzkyGolay", halfWindowSize = 10, polynomialOrder = 4)),
  moving_average = intensity(smoothIntensity(spectrum, "MovingAverage", halfWindowSize = 4)),
  snip = intensity(removeBaseline(spectrum, "SNIP", iterations = 25)),
  top_hat = intensity(removeBaseline(spectrum, "TopHat", halfWindowSize = 20)),
  tic = intensity(calibrateIntensity(spectrum, "TIC")),
  tied = t(tied), tied_quantiles = t(normalizeQuantiles(tied)),
  gappy = t(gappy), gappy_quantiles = t(normalizeQuantiles(gappy)),
  x = x, y = y, lowess = lowess(x, y, f = 0.5, iter = 2, delta = 0)$y,
  p = x^3, q = p.adjust(x^3, "BH")
), "spectra.json", digits = I(9), na = "null")
