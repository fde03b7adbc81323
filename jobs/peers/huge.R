# huge (Zhao et al. 2012): normal scores, neighbourhood selection, and the penalty by StARS.
# As a command: Rscript huge.R SIGNALS WEIGHTS ADJACENCY SECONDS
library(huge)
# huge forces a garbage collection four times a subsample, which takes most of its time and changes no result.
unlockBinding("gc", baseenv())
assign("gc", function(...) NULL, baseenv())

fit <- function(rows) {
  set.seed(1)
  # A gap takes its column's median, whose normal score is the mean.
  rows <- apply(rows, 2, function(column) replace(column, is.na(column), median(column, na.rm = TRUE)))
  path <- huge(huge.npn(rows, verbose = FALSE), method = "mb", verbose = FALSE)
  model <- huge.select(path, criterion = "stars", verbose = FALSE)
  # How often the subsamples chose a pair, over all the penalties. Rounding keeps equal counts equal.
  list(round(as.matrix(Reduce(`+`, model$merge)), 12), model$refit)
}

if (sys.nframe() == 0) {
  files <- commandArgs(trailingOnly = TRUE)
  rows <- as.matrix(read.csv(files[1]))
  seconds <- system.time(gcFirst = FALSE, found <- fit(rows))[["elapsed"]]
  outputs <- c(found, seconds)
  for (k in seq_along(outputs)) {
    write.table(as.matrix(outputs[[k]]), files[k + 1], sep = ",", row.names = FALSE, col.names = FALSE)
  }
}
