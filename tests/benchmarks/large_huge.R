# Prints the seconds from a file to a graph with huge, and writes the graph.
# Given penalties, it times the path alone, and writes the last precision.
# usage: Rscript large_huge.R SIGNALS GRAPH defaults|short|PENALTY,...
library(huge)
given <- commandArgs(trailingOnly = TRUE)
# huge forces garbage collections, which take time and change no result.
assignInNamespace("gc", function(...) NULL, "base")
read_rows <- function() {
  columns <- length(scan(given[1], "", sep = ",", nlines = 1, quiet = TRUE))
  matrix(scan(given[1], sep = ",", skip = 1, quiet = TRUE), ncol = columns, byrow = TRUE)
}
glasso <- function(rows, ...) huge(rows, method = "glasso", verbose = FALSE, ...)

if (given[3] %in% c("defaults", "short")) {
  seconds <- system.time({
    rows <- read_rows()
    path <- if (given[3] == "short") glasso(rows, nlambda = 5, lambda.min.ratio = 0.3) else glasso(rows)
    graph <- huge.select(path, criterion = "ebic", verbose = FALSE)$refit
  })
  writeBin(as.raw(as.matrix(graph) != 0), given[2])
} else {
  correlation <- cor(read_rows())
  penalties <- as.numeric(strsplit(given[3], ",")[[1]]) * max(abs(correlation[upper.tri(correlation)]))
  seconds <- system.time(path <- glasso(correlation, lambda = penalties))
  writeBin(as.vector(as.matrix(path$icov[[length(penalties)]])), given[2])
}
cat(seconds[["elapsed"]])
