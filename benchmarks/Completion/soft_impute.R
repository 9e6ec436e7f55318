# Times softImpute on triples counted from 0, and prints its seconds and the figure reached.
#   Rscript soft_impute.R TRAIN objective LAMBDA RANK TARGET
#   Rscript soft_impute.R TRAIN TEST LAMBDA RANK TARGET     (the relative error on TEST)
# Its stopping threshold is tightened until the target is met, and only that last run counts. Both of its methods are tried.
suppressMessages(library(softImpute))
arguments <- commandArgs(trailingOnly = TRUE)
read_triples <- function(path) transform(read.csv(path, header = FALSE), V1 = V1 + 1, V2 = V2 + 1)
train <- read_triples(arguments[1])
by_objective <- arguments[2] == "objective"
test <- if (by_objective) train else read_triples(arguments[2])
lambda <- as.numeric(arguments[3])
target <- as.numeric(arguments[5])
data <- Incomplete(train$V1, train$V2, train$V3)

figure <- function(fit) {
  squares <- sum((impute(fit, test$V1, test$V2) - test$V3)^2)
  if (by_objective) squares / 2 + lambda * sum(fit$d) else sqrt(squares / sum(test$V3^2))
}

time_to_target <- function(x, type) {
  for (threshold in 10^seq(-4, -12, by = -0.5)) {
    set.seed(1)
    seconds <- system.time(fit <- suppressWarnings(softImpute(
      x, rank.max = as.integer(arguments[4]), lambda = lambda, type = type, thresh = threshold, maxit = 5000
    )))[["elapsed"]]
    if (figure(fit) <= target) break
  }
  c(seconds, figure(fit))
}

runs <- list(time_to_target(data, "als"))
if (prod(dim(data)) <= 1e6) {
  dense <- matrix(NA_real_, nrow(data), ncol(data))
  dense[cbind(train$V1, train$V2)] <- train$V3
  runs <- c(runs, list(time_to_target(dense, "als"), time_to_target(dense, "svd")))
}
best <- runs[[order(sapply(runs, function(run) run[2] > target), sapply(runs, function(run) run[1]))[1]]]
cat(sprintf("%.4f %.10g\n", best[1], best[2]))
