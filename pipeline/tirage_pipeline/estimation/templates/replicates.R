# Loads Tirage's replicate weights as `design`. Run it in this folder, or from anywhere with
# source(".../replicates.R", chdir = TRUE). Then, for instance: svytotal(~dwellings, design)
# The reference year of these weights is @YEAR@.
library(survey)

units <- read.csv("replicate_units.csv", colClasses = c(@CLASSES@),
                  na.strings = "", check.names = FALSE, encoding = "UTF-8")

# A block of rows at a time, so that a nation's weights are in memory only once.
weights <- numeric(nrow(units))
replicates <- matrix(0, nrow(units), @REPLICATES@)
local({
  input <- file("replicate_weights.csv", "r")
  on.exit(close(input))
  readLines(input, 1)
  step <- ceiling(4e6 / ncol(replicates))
  for (first in seq(1, nrow(units), by = step)) {
    rows <- first:min(first + step - 1, nrow(units))
    values <- scan(input, sep = ",", nlines = length(rows), quiet = TRUE)
    block <- matrix(values, length(rows), byrow = TRUE)
    weights[rows] <<- block[, 1]
    replicates[rows, ] <<- block[, -1]
  }
})

design <- svrepdesign(
  data = units, weights = weights, repweights = replicates,
  type = "other", combined.weights = TRUE, mse = TRUE,
  scale = @SCALE@, rscales = rep(1, ncol(replicates))
)
print(svytotal(~dwellings, design))
