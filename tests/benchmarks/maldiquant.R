# The chain of Gibb & Strimmer (Datta & Mertens 2017, ch. 6), from Bruker files to a matrix.
suppressMessages({
  library(MALDIquant)
  library(MALDIquantForeign)
})
arguments <- commandArgs(trailingOnly = TRUE)
folder <- arguments[1]
cores <- as.integer(arguments[2])
spectra <- importBrukerFlex(file.path(folder, "spectra"), verbose = FALSE, mc.cores = cores)
spectra <- transformIntensity(spectra, "sqrt", mc.cores = cores)
spectra <- smoothIntensity(spectra, "SavitzkyGolay", halfWindowSize = 20, mc.cores = cores)
spectra <- removeBaseline(spectra, "SNIP", iterations = 150, mc.cores = cores)
spectra <- calibrateIntensity(spectra, "TIC")
spectra <- alignSpectra(spectra)
peaks <- detectPeaks(spectra, SNR = 2, halfWindowSize = 20, mc.cores = cores)
peaks <- filterPeaks(binPeaks(peaks), minFrequency = 0.5)
write.table(t(intensityMatrix(peaks, spectra)), file.path(folder, "maldiquant.tsv"), sep = "\t")
