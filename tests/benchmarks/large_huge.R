# Prints the seconds of huge's graphical lasso along a path, and writes the last precision.
# usage: Rscript large_huge.R SIGNALS PRECISION PENALTY,...
library(huge)
given <- commandArgs(trailingOnly = TRUE)
# huge forces garbage collections, which take time and change no result.
assignInNamespace("gc", function(...) NULL, "base")
columns <- length(scan(given[1], "", sep = ",", nlines = 1, quiet = TRUE))
correlation <- cor(matrix(scan(given[1], sep = ",", skip = 1, quiet = TRUE), ncol = columns, byrow = TRUE))
penalties <- as.numeric(strsplit(given[3], ",")[[1]]) * max(abs(correlation[upper.tri(correlation)]))
seconds <- system.time(path <- huge(correlation, method = "glasso", verbose = FALSE, lambda = penalties))
writeBin(as.vector(as.matrix(path$icov[[length(penalties)]])), given[2])
cat(seconds[["elapsed"]])
