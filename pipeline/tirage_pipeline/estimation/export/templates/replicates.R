# Loads Tirage's replicate weights as `design`. Run it in this folder, or from anywhere with
# source(".../replicates.R", chdir = TRUE). Then use `design` as any other: svytotal, svyby...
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

# With --row-id an address has several rows, each of which repeats its dwellings and the frame's
# other columns. Add those up over `first_row` alone.
first_row <- c(TRUE, units$address_id[-1] != units$address_id[-nrow(units)])
total_dwellings <- svytotal(cbind(dwellings = units$dwellings * first_row), design)
print(total_dwellings)
