# Shrunken partial correlations and their local false discovery rates, as in GeneNet (Schaefer and
# Strimmer 2005). It draws nothing at random.
# usage: Rscript corpcor.R SIGNALS WEIGHTS ADJACENCY SECONDS EXPECTED_PRECISION
library(corpcor)
library(fdrtool)
files <- commandArgs(trailingOnly = TRUE)
put <- function(x, file) write.table(x, file, sep = ",", row.names = FALSE, col.names = FALSE)
rows <- as.matrix(read.csv(files[1]))

seconds <- system.time(gcFirst = FALSE, {
  # A gap takes its column's mean.
  rows <- apply(rows, 2, function(column) replace(column, is.na(column), mean(column, na.rm = TRUE)))
  partial <- sm2vec(pcor.shrink(rows, verbose = FALSE))
  probability <- 1 - fdrtool(partial, statistic = "correlation", plot = FALSE, verbose = FALSE)$lfdr
})

edges <- probability > 0.8 # GeneNet's default
put(vec2sm(abs(partial)), files[2])
put(vec2sm(edges), files[3])
put(seconds[["elapsed"]], files[4])
if (any(edges)) put(mean(probability[edges]), files[5])
