# Usage: Rscript market_sizes_peer.R MODEL INPUT.json OUTPUT.json ITERATIONS THIN
suppressMessages({library(rjags); load.module("glm", quiet = TRUE)})
arguments <- commandArgs(TRUE)
input <- jsonlite::fromJSON(arguments[2])
starts <- lapply(1:2, function(chain) c(input$start, .RNG.name = "base::Mersenne-Twister", .RNG.seed = chain))
model <- jags.model(arguments[1], input$data, starts, n.chains = 2, n.adapt = 500, quiet = TRUE)
names <- c("age_effect", "size_effect", "weight_effect", "bend", "spread", "share", "sigma")
draws <- jags.samples(model, names, as.integer(arguments[4]), as.integer(arguments[5]), progress.bar = "none")
jsonlite::write_json(lapply(draws, function(one) array(one, dim(one))), arguments[3], digits = 8)
