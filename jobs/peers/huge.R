# huge (Zhao et al. 2012): normal scores, neighbourhood selection, and the penalty by StARS.
# usage: Rscript huge.R SIGNALS WEIGHTS ADJACENCY SECONDS
library(huge)
files <- commandArgs(trailingOnly = TRUE)
put <- function(x, file) write.table(as.matrix(x), file, sep = ",", row.names = FALSE, col.names = FALSE)
rows <- as.matrix(read.csv(files[1]))
set.seed(1)
# huge forces a garbage collection four times a subsample, which takes most of its time and changes no result.
assignInNamespace("gc", function(...) NULL, "base")

seconds <- system.time(gcFirst = FALSE, {
  # A gap takes its column's median, whose normal score is the mean.
  rows <- apply(rows, 2, function(column) replace(column, is.na(column), median(column, na.rm = TRUE)))
  path <- huge(huge.npn(rows, verbose = FALSE), method = "mb", verbose = FALSE)
  fit <- huge.select(path, criterion = "stars", verbose = FALSE)
})

# How often the subsamples chose a pair, over all the penalties.
put(Reduce(`+`, fit$merge), files[2])
put(fit$refit, files[3])
put(seconds[["elapsed"]], files[4])
