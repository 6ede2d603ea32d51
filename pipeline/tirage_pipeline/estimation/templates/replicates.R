# Loads Tirage's replicate weights as `design`. Run it in this folder, or from anywhere with
# source(".../replicates.R", chdir = TRUE). Then, for instance: svytotal(~dwellings, design)
library(survey)

units <- read.csv("replicate_units.csv", colClasses = c(@CLASSES@),
                  na.strings = "", check.names = FALSE, encoding = "UTF-8")
weights <- as.matrix(read.csv("replicate_weights.csv", colClasses = "numeric"))

design <- svrepdesign(
  data = units, weights = weights[, 1], repweights = weights[, -1, drop = FALSE],
  type = "other", combined.weights = TRUE, mse = TRUE,
  scale = @SCALE@, rscales = rep(1, ncol(weights) - 1)
)
print(svytotal(~dwellings, design))
