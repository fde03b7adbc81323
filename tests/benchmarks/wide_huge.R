# Prints the seconds from a matrix in memory to a graph with huge's neighbourhood selection. For each graph it
# writes the edges, as a file of pairs of whole numbers from 0.
# usage: Rscript wide_huge.R VALUES COLUMNS defaults|PENALTY,...
library(huge)
given <- commandArgs(trailingOnly = TRUE)
# huge forces garbage collections, which take time and change no result.
assignInNamespace("gc", function(...) NULL, "base")
values <- readBin(given[1], "double", file.size(given[1]) / 4, size = 4)
rows <- matrix(values, ncol = as.integer(given[2]), byrow = TRUE)
penalties <- if (given[3] != "defaults") as.numeric(strsplit(given[3], ",")[[1]])
seconds <- system.time(graphs <- huge(rows, lambda = penalties, verbose = FALSE)$path)
for (k in seq_along(graphs)) {
  ends <- Matrix::which(graphs[[k]] != 0, arr.ind = TRUE)
  writeBin(as.integer(t(ends)) - 1L, paste0("huge", k, ".bin"))
}
cat(seconds[["elapsed"]])
