# The national job as a statistician would write it alone: data.table reads and sorts, and RSQLite
# stores. There is no validation, no hash, no joint probability and no second year.
#
#   Rscript national.R import REGISTER.csv STORE.db
#   Rscript national.R draw GROUP STORE.db

suppressPackageStartupMessages({
  library(data.table)
  library(RSQLite)
})

GROUPS <- 5L
LARGE_DWELLINGS <- 60L
DWELLING_SHARE <- 0.4
MIN_RATE <- 0.25

import_frame <- function(store, path) {
  frame <- fread(
    path,
    select = c(
      address_id = "character", municipality = "character",
      district = "character", dwellings = "integer"
    )
  )
  # Deal each municipality's addresses to the groups in turn, largest first.
  frame[, chance := runif(.N)]
  setorder(frame, municipality, -dwellings, chance)
  frame[, rotation_group := rowid(municipality) %% GROUPS + 1L]
  frame[, chance := NULL]

  setorder(frame, municipality, rotation_group, address_id)
  dbExecute(store, "
    CREATE TABLE frame (
      municipality TEXT, rotation_group INTEGER, address_id TEXT, district TEXT, dwellings INTEGER,
      PRIMARY KEY (municipality, rotation_group, address_id)
    ) WITHOUT ROWID")
  dbWithTransaction(store, dbAppendTable(store, "frame", frame))
}

# Ordered pivotal sampling: the address that holds the leftover probability duels with the next.
pivotal <- function(pi) {
  selected <- logical(length(pi))
  chances <- runif(length(pi))
  holder <- 1L
  left <- pi[1L]
  for (k in seq_along(pi)[-1L]) {
    total <- left + pi[k]
    if (total < 1) {
      if (chances[k] * total < pi[k]) holder <- k
      left <- total
    } else {
      if (chances[k] * (2 - total) < 1 - pi[k]) {
        selected[holder] <- TRUE
        holder <- k
      } else {
        selected[k] <- TRUE
      }
      left <- total - 1
    }
  }
  selected[holder] <- left > 0.5
  selected
}

# Large addresses are all taken, and the others make up the share of dwellings.
probabilities <- function(dwellings) {
  large <- dwellings >= LARGE_DWELLINGS
  wanted <- (DWELLING_SHARE * sum(dwellings) - sum(dwellings[large])) / sum(dwellings[!large])
  others <- sum(!large)
  fifelse(large, 1, round(max(wanted, MIN_RATE) * others) / others)
}

draw <- function(store, group) {
  units <- setDT(dbGetQuery(
    store,
    "SELECT municipality, address_id, district, dwellings FROM frame
     WHERE rotation_group = ? AND dwellings > 0",
    params = list(group)
  ))
  setorder(units, municipality, -dwellings, district, address_id)
  units[, position := rowid(municipality)]
  units[, pi := probabilities(dwellings), by = municipality]
  units[, selected := pivotal(pi), by = municipality]
  units[, district := NULL]
  dbExecute(store, "
    CREATE TABLE units (
      municipality TEXT, position INTEGER, address_id TEXT, dwellings INTEGER, pi REAL,
      selected INTEGER, PRIMARY KEY (municipality, position)
    ) WITHOUT ROWID")
  dbWithTransaction(store, dbAppendTable(store, "units", units))
}

words <- commandArgs(trailingOnly = TRUE)
set.seed(1)
store <- dbConnect(SQLite(), words[3])
invisible(switch(words[1],
  import = import_frame(store, words[2]),
  draw = draw(store, as.integer(words[2]))
))
dbDisconnect(store)
