# Prints the seconds per feature that lmerTest takes to fit the nested model and test the group.
suppressMessages(library(lmerTest))
folder <- commandArgs(trailingOnly = TRUE)[1]
sheet <- read.delim(file.path(folder, "samples.tsv"), colClasses = "factor")
values <- log2(as.matrix(read.delim(file.path(folder, "table.tsv"), row.names = 1, nrows = 100)))
elapsed <- system.time(for (i in seq_len(nrow(values))) {
  sheet$y <- values[i, ]
  anova(suppressMessages(suppressWarnings(lmer(y ~ genotype + chip + (1 | mouse / chip / bead), sheet))))
})[["elapsed"]]
cat(elapsed / nrow(values), "\n")
