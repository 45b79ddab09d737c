# Prints the values from rarestR (1.1.1) that tests/core/resemblance/test_against_rarestr.py expects.
#
#     Rscript tests/r/rarestr.R           with the package installed
#     Rscript tests/r/rarestr.R FOLDER    with a copy of its source in FOLDER
folder <- commandArgs(trailingOnly = TRUE)
if (length(folder)) source(file.path(folder, "R", "ESS.R")) else library(rarestR)

counts <- rbind(
  c(410, 52, 9, 3, 1, 1, 0, 0),
  c(12, 30, 0, 7, 0, 2, 1, 0),
  c(0, 1, 2500, 800, 40, 0, 3, 1),
  c(5, 5, 5, 5, 10, 10, 5, 5)
)
for (index in c("CNESS", "NESS", "CNESSa")) {
  for (m in c(1, 10, 50)) {
    cat(index, m, sprintf("%.14f,", as.vector(ess(counts, m, index))), "\n")
  }
}
