# mgcv's indices of cod without ages, of which test_north_sea.py holds a few values.
# Usage: Rscript survey_totals_peer.R PEER_FOLDER REFERENCE_FOLDER
arg <- commandArgs(TRUE)
source(file.path(arg[1], "common.R"))
CUT <- 0
d <- read_haul_table(arg[2])
grid <- read.csv(file.path(arg[2], "grid.csv"))
caught <- read.csv(file.path(arg[2], "haul_by_length.csv"))
worth <- list(numbers = 1, biomass_from_30_cm = (caught$len_cm >= 30) * 0.008 * (caught$len_cm + 0.5)^3.05 / 1000)
for (what in names(worth)) {
  d$y <- as.vector(tapply(caught$number * worth[[what]], factor(caught$haul_id, d$haul_id), sum, default = 0))
  found <- delta_index(fit_part(d, grid, "static", "presence"), fit_part(d, grid, "static", "gamma"), grid, d)
  cat(what, "index", signif(found$index, 6), "\n", what, "se_log", signif(found$se_log_delta, 5), "\n")
}
