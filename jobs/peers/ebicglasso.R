# qgraph's EBICglasso (Epskamp and Fried 2018): the graphical lasso, with the penalty by the extended BIC.
# It draws nothing at random.
# As a command: Rscript ebicglasso.R SIGNALS WEIGHTS ADJACENCY SECONDS
library(qgraph)

fit <- function(rows) {
  nodes <- ncol(rows)
  # The check would refuse a singular matrix, which the lasso can take.
  settings <- list(n = nrow(rows), checkPD = FALSE, returnAllResults = TRUE)
  # On a large table the default path of 100 penalties can stall. A matrix of ones has each solved afresh.
  if (nodes > 100) settings <- c(settings, list(nlambda = 20, penalizeMatrix = matrix(1, nodes, nodes)))
  # A gap takes its column's mean.
  rows <- apply(rows, 2, function(column) replace(column, is.na(column), mean(column, na.rm = TRUE)))
  model <- do.call(EBICglasso, c(list(S = cor(rows)), settings))
  # The edges rank by their partial correlations, and the other pairs below them by how early they enter.
  edges <- model$optnet != 0
  list(ifelse(edges, 1 + abs(model$optnet), rowMeans(model$results$wi != 0, dims = 2)), edges)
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
