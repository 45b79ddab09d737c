# Writes expected.json from base R. Run it in this folder: Rscript expected.R
read <- function(name) read.csv(file.path("../../../sample_data", name), check.names = FALSE)
numbers <- function(x) paste0("[", paste(sprintf("%.15g", x), collapse = ", "), "]")
found <- list(r = sprintf('"%s"', R.version.string))
test <- function(table, row, error = nrow(table)) {
  numbers(c(table[row, "Df"], table[error, "Df"], table[row, "F value"], table[row, "Pr(>F)"]))
}
in_order <- function(x) factor(x, unique(x))
tukey <- function(name, fit, term) {
  pairs <- TukeyHSD(fit, term)[[term]]
  found[[paste(name, "differences")]] <<- numbers(-pairs[, "diff"])
  found[[paste(name, "tukey")]] <<- numbers(pairs[, "p adj"])
}
kruskal <- function(...) with(kruskal.test(...), numbers(c(statistic, p.value)))

# One factor with unequal groups, and ties.
dune <- read("dune.csv")
dune$y <- dune$Poatriv
dune$Management <- in_order(dune$Management)
fit <- aov(y ~ Management, dune)
found$`dune test` <- test(summary(fit)[[1]], 1)
tukey("dune", fit, "Management")
found$`dune kruskal` <- kruskal(y ~ Management, dune)

# Stations in zones, crossed with years: the error strata of aov, and then the stations' means.
harbour <- read("harbour.csv")
harbour$S <- rowSums(harbour[-(1:7)] > 0)
harbour$y <- log10(harbour$`Capitella capitata` + 1)
harbour$Zone <- in_order(harbour$Zone)
harbour$Year <- in_order(harbour$Year)
strata <- suppressWarnings(summary(aov(y ~ Zone * Year + Error(Station / Year), harbour)))
found$`harbour Zone` <- test(strata[[1]][[1]], 1)
found$`harbour Year` <- test(strata[[2]][[1]], 1)
found$`harbour Zone:Year` <- test(strata[[2]][[1]], 2)
stations <- aggregate(cbind(y, S) ~ Station + Zone, harbour, mean)
tukey("harbour", aov(y ~ Zone, stations), "Zone")
found$`harbour kruskal` <- kruskal(S ~ Zone, stations)
found$`harbour Inner` <- with(subset(stations, Zone == "Inner"), numbers(c(mean(S), sd(S), t.test(S)$conf.int)))
visits <- aggregate(y ~ Station + Zone + Year, harbour, mean)
tukey("harbour 2024", aov(y ~ Zone, subset(visits, Year == 2024)), "Zone")

# Two crossed factors of independent samples, with five lost: Type III sums of squares.
fewer <- harbour[-c(1, 2, 20, 41, 70), ]
full <- lm(S ~ Zone * Year, fewer, contrasts = list(Zone = contr.sum, Year = contr.sum))
third <- drop1(full, . ~ ., test = "F")
found$`unbalanced f` <- numbers(third[-1, "F value"])
cells <- tapply(fewer$S, fewer[c("Zone", "Year")], mean)
found$`unbalanced Year` <- numbers(c(-diff(colMeans(cells)), third["Year", "Pr(>F)"]))

# A line among the stations' means, with its band.
grabs <- read("compliance.csv")
grabs$S <- rowSums(grabs[-(1:5)] > 0)
stations <- aggregate(cbind(S, Carbon) ~ Station, grabs, mean)
line <- lm(S ~ Carbon, stations)
rho <- cor(round(stations$S, 9), round(stations$Carbon, 9), method = "spearman")
found$line <- numbers(c(coef(line), summary(line)$r.squared, coef(summary(line))[2, 4], rho))
found$band <- numbers(predict(line, data.frame(Carbon = min(stations$Carbon)), interval = "confidence"))

writeLines(c("{", paste0('  "', names(found), '": ', found, collapse = ",\n"), "}"), "expected.json")
