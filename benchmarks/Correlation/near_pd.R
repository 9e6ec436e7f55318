# Times Matrix::nearPD with its defaults on a CSV matrix, and prints its seconds and its distance.
suppressMessages(library(Matrix))
given <- unname(as.matrix(read.csv(commandArgs(trailingOnly = TRUE)[1], header = FALSE)))
invisible(nearPD(diag(2), corr = TRUE))
seconds <- system.time(found <- suppressWarnings(nearPD(given, corr = TRUE, maxit = 1000)))[["elapsed"]]
cat(sprintf("%.4f %.10g\n", seconds, norm(as.matrix(found$mat) - given, "F")))
