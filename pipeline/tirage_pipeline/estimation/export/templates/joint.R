# Loads one stratum's sample and joint probabilities as `design`. Run it in this folder, or from
# anywhere with source(".../joint.R", chdir = TRUE).
# Many pairs are never drawn together, so these standard errors run low: do not publish them.
library(survey)

units <- read.csv("joint_units.csv", colClasses = c(@CLASSES@),
                  na.strings = "", check.names = FALSE, encoding = "UTF-8")
joint <- unname(as.matrix(read.csv("joint.csv", header = FALSE, colClasses = "numeric")))

drawn <- units$selected
design <- svydesign(
  ids = ~1, probs = ~pi, data = units[drawn, ],
  pps = ppsmat(joint[drawn, drawn, drop = FALSE], tolerance = 0),
  variance = "YG"  # or "HT"
)
print(svytotal(~dwellings, design))
