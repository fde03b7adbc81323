# qgraph's EBICglasso (Epskamp and Fried 2018): the graphical lasso, with the penalty by the extended BIC.
# It draws nothing at random.
# usage: Rscript ebicglasso.R SIGNALS WEIGHTS ADJACENCY SECONDS
library(qgraph)
files <- commandArgs(trailingOnly = TRUE)
put <- function(x, file) write.table(x, file, sep = ",", row.names = FALSE, col.names = FALSE)
rows <- as.matrix(read.csv(files[1]))
nodes <- ncol(rows)

# The check would refuse a singular matrix, which the lasso can take.
settings <- list(n = nrow(rows), checkPD = FALSE, returnAllResults = TRUE)
# On a large table the default path of 100 penalties can stall. A matrix of ones has each solved afresh.
if (nodes > 100) settings <- c(settings, list(nlambda = 20, penalizeMatrix = matrix(1, nodes, nodes)))

seconds <- system.time(gcFirst = FALSE, {
  # A gap takes its column's mean.
  rows <- apply(rows, 2, function(column) replace(column, is.na(column), mean(column, na.rm = TRUE)))
  fit <- do.call(EBICglasso, c(list(S = cor(rows)), settings))
})

# The edges rank by their partial correlations, and the other pairs below them by how early they enter.
edges <- fit$optnet != 0
put(ifelse(edges, 1 + abs(fit$optnet), rowMeans(fit$results$wi != 0, dims = 2)), files[2])
put(edges, files[3])
put(seconds[["elapsed"]], files[4])
