# Fits mgcv's tw() to one age, for survey_tweedie.py. Usage: Rscript survey_tweedie.R PEER_FOLDER HAUL_FOLDER OUT.csv
# Each line of standard input is "MODEL ENGINE AGE". The index goes to OUT.csv; the answer is the CPU seconds and the power.
arg <- commandArgs(TRUE)
source(file.path(arg[1], "common.R"))
d <- read_haul_table(arg[2])
grid <- read.csv(file.path(arg[2], "grid.csv"))
knots <- list(hour = seq(0, 24, 4), year = seq(min(d$year), max(d$year), length.out = 5), lon = grid$lon, lat = grid$lat)
cat("answer", basename(dirname(extSoftVersion()[["BLAS"]])), "\n")
input <- file("stdin", "r")
while (length(line <- readLines(input, 1))) {
  task <- strsplit(line, " ")[[1]]
  y <- d[[paste0("age", task[3])]]
  d$y <- y * (y > CUT)
  formula <- as.formula(paste("y ~", rhs(task[1], "positive")))
  start <- cpu()
  m <- switch(task[2],
    gam = gam(formula, tw(), d, method = "REML", knots = knots),
    bam = bam(formula, tw(), d, method = "fREML", discrete = TRUE, knots = knots))
  seconds <- cpu() - start
  power <- m$family$getTheta(TRUE)
  index <- do.call(rbind, lapply(sort(unique(d$year)), function(year) {
    X <- grid_matrix(m, grid, year, d)
    catch <- 30 * exp(drop(X %*% coef(m)))
    slope <- drop(catch %*% X) / sum(catch)
    data.frame(year, index = sum(catch), se_log = sqrt(sum(slope * m$Vp %*% slope)))
  }))
  log_likelihood <- sum(ldTweedie(d$y, fitted(m), p = power, phi = m$sig2)[, 1])
  put(cbind(model = task[1], index, power, edf = sum(m$edf), log_likelihood), dirname(arg[3]), basename(arg[3]))
  cat("answer", seconds, power, "\n")
}
