# Shrunken partial correlations and their local false discovery rates, as in GeneNet (Schaefer and
# Strimmer 2005). It draws nothing at random.
# As a command: Rscript corpcor.R SIGNALS WEIGHTS ADJACENCY SECONDS EXPECTED_PRECISION
library(corpcor)
library(fdrtool)

fit <- function(rows) {
  # A gap takes its column's mean.
  rows <- apply(rows, 2, function(column) replace(column, is.na(column), mean(column, na.rm = TRUE)))
  partial <- sm2vec(pcor.shrink(rows, verbose = FALSE))
  probability <- 1 - fdrtool(partial, statistic = "correlation", plot = FALSE, verbose = FALSE)$lfdr
  edges <- probability > 0.8 # GeneNet's default
  list(vec2sm(abs(partial)), vec2sm(edges), if (any(edges)) mean(probability[edges]))
}

if (sys.nframe() == 0) {
  files <- commandArgs(trailingOnly = TRUE)
  rows <- as.matrix(read.csv(files[1]))
  seconds <- system.time(gcFirst = FALSE, found <- fit(rows))[["elapsed"]]
  outputs <- c(found[1:2], seconds, found[[3]])
  for (k in seq_along(outputs)) {
    write.table(as.matrix(outputs[[k]]), files[k + 1], sep = ",", row.names = FALSE, col.names = FALSE)
  }
}
