# usage: Rscript lint.R FILE...
library(lintr)
linters <- linters_with_defaults(line_length_linter(110))
found <- lapply(commandArgs(trailingOnly = TRUE), lint, linters = linters)
for (lints in found) print(lints)
quit(status = as.integer(sum(lengths(found)) > 0))
