# Prints the values from vegan (2.6-4) that the tests expect. From the project's root:
#
#     Rscript tests/r/vegan.R
#
# Each p is an estimate, and the tests allow for its error. An axis's sign is arbitrary.
suppressMessages(library(vegan))
MANY <- 49999

heading <- function(file) cat("\n#", file, "\n")
show <- function(label, ...) {
  set.seed(1)
  cat(label, ":", format(unname(unlist(list(...))), digits = 12), "\n")
}
within_strata <- function(strata) how(nperm = MANY, blocks = strata)

sheet <- read.csv("sample_data/dune.csv", row.names = 1, stringsAsFactors = TRUE)
dune <- sheet[, -(1:2)]
Management <- sheet$Management
Use <- sheet$Use
bray <- vegdist(dune)
euclid <- dist(dune)

heading("core/stats/test_against_vegan.py and test_arrays.py")
show("anosim", anosim(bray, Management, MANY)[c("statistic", "signif")])
show("anosim in Use", anosim(bray, Management, within_strata(Use))[c("statistic", "signif")])
show("anosim of Use", anosim(bray, Use, MANY)[c("statistic", "signif")])
show("adonis2", adonis2(bray ~ Use, permutations = MANY)[1, 3:5])
show("adonis2 in Management", adonis2(bray ~ Use, permutations = within_strata(Management))[1, 3:5])
for (type in c("centroid", "median")) {
  spread <- betadisper(bray, Management, type = type)
  show(type, permutest(spread, permutations = MANY)$tab[1, c("F", "Pr(>F)")], spread$distances[1:3])
}
pair <- simper(dune, Management, permutations = 0)$SF_BF
show("simper", lapply(pair[c("average", "sd", "ratio", "ava", "avb")], head, 2), pair$overall)
factors <- cbind(1:20, (1:20 * 7) %% 11)
show("mantel", mantel(bray, euclid)$statistic, mantel(bray, euclid, "spearman")$statistic)
show("mantel, two factors", mantel(bray, dist(scale(factors)))$statistic)
show("mantel, one factor", mantel(bray, dist(factors[, 2]), permutations = MANY)[c("statistic", "signif")])
eigenvalues <- cmdscale(bray, eig = TRUE)$eig
show("cmdscale", eigenvalues[1:2], min(eigenvalues), sum(abs(eigenvalues)))
fit <- protest(cmdscale(bray), cmdscale(euclid))
show("protest", fit$t0, fit$ss, fit$signif, residuals(fit)[1:3])
stress <- function(d, k) metaMDS(d, k = k, try = 100, trymax = 100, trace = 0)$stress
show("metaMDS", stress(bray, 2), stress(bray, 3), stress(vegdist(dune, "jaccard", binary = TRUE), 2))

heading("core/stats/test_groups.py and core/models/test_anova.py")
show("sequential", adonis2(bray ~ Management * Use, by = "terms", permutations = 9999)[1:3, 4:5])
show("marginal", adonis2(bray ~ Management + Use, by = "margin", permutations = 9999)[1:2, 3:5])
pairs <- permutest(betadisper(bray, Management), pairwise = TRUE, permutations = 9999)
show("pairwise t and p", pairs$statistic[-1], pairs$pairwise$permuted)

heading("analyses/test_ordinate_and_groups.py")
two <- Management %in% c("SF", "HF")
show("SF and HF", anosim(vegdist(dune[two, ]), droplevels(Management[two]))$statistic,
     adonis2(vegdist(dune[two, ]) ~ Management[two])$F[1])

heading("core/diversity/test_diversity.py")
show("specpool", specpool(dune)$chao)
show("specaccum", suppressWarnings(specaccum(dune))$richness[c(1, 2, 5, 19, 20)])
show("renyi", renyi(dune[1:2, ], scales = 1:2, hill = TRUE))

sheet <- read.csv("sample_data/estuary.csv", row.names = 1, stringsAsFactors = TRUE)
fauna <- sheet[, seq_len(match("X", names(sheet)) - 1)]
roots <- vegdist(sqrt(fauna))

heading("core/environment/test_best.py")
best <- bioenv(roots, sheet[c("Depth", "Salinity", "Mud", "Carbon", "Nitrogen")])
show("bioenv", summary(best)$correlation)

heading("core/environment/test_fitted.py")
fit <- envfit(cmdscale(roots) ~ Salinity + Depth + Season, sheet, permutations = 9999)
show("on PCoA", fit$vectors[c("r", "pvals")], fit$vectors$arrows[1, ], fit$factors[c("r", "pvals", "centroids")])
ca <- cca(fauna)
fit <- envfit(ca ~ Mud + Season, sheet, scaling = 1, permutations = 0)
show("on CA", fit$vectors[c("r", "arrows")], fit$factors[c("r", "centroids")])

heading("core/ordination/test_constrained.py")
first_row <- function(model, display) scores(model, display = display, scaling = 1)[1, ]
show("ca", ca$CA$eig[1:2], ca$tot.chi, first_row(ca, "sites"), first_row(ca, "species"))
model <- dbrda(roots ~ Salinity + Mud + Carbon + Season, sheet)
show("dbrda", 100 * model$CCA$eig[1:2] / model$tot.chi, RsquareAdj(model), anova(model)$F[1])
show("terms", anova(model, by = "margin", permutations = 1999)[1:4, 3:4], vif.cca(model))
show("axes", cor(sheet$Salinity, model$CCA$u[, 1:2]), model$CCA$wa[1, 1:2] / model$CCA$u[1, 1:2])
show("after Season", anova(dbrda(roots ~ Salinity + Mud + Condition(Season), sheet), by = "margin")$F[1:2])
model <- dbrda(roots ~ Salinity, sheet)
show("first residual axis", 100 * model$CA$eig[1] / model$tot.chi)
model <- cca(fauna ~ Salinity + Mud + Carbon + Season, sheet)
show("cca", model$CCA$eig[1:2], model$CCA$tot.chi / model$tot.chi, anova(model)$F[1])
show("terms", anova(model, by = "margin")$F[1:4], vif.cca(model))
show("scores", first_row(model, "lc"), first_row(model, "wa"), first_row(model, "species"), model$CCA$biplot[1, 1:2])
pca <- prcomp(sqrt(fauna))
show("prcomp", pca$x[1, 1:2], pca$rotation[1, 1:2], 100 * pca$sdev[1:2]^2 / sum(pca$sdev^2))

heading("analyses/test_environment.py")
north <- sheet$Latitude * pi / 180
east <- sheet$Longitude * pi / 180
half_sine <- function(angles) sin(outer(angles, angles, "-") / 2)^2
arcs <- 2 * asin(sqrt(half_sine(north) + outer(cos(north), cos(north)) * half_sine(east)))
show("mantel on great circles", mantel(roots, as.dist(arcs))$statistic)

heading("analyses/test_variable_findings.py")
model <- dbrda(roots ~ Salinity + Mud + Condition(Depth + Season), sheet)
show("partial dbrda", anova(model)$F[1], anova(model, by = "margin")$F[1:2], model$CCA$eig, model$pCCA$tot.chi)
show("observed over fitted", model$CCA$wa[1, ] / model$CCA$u[1, ])
show("varpart", varpart(roots, ~ Salinity + Mud, ~ Depth + Season, data = sheet)$part$indfract$Adj.R.squared)
model <- cca(fauna ~ Salinity + Mud + Condition(Depth + Season), sheet)
show("partial cca", anova(model)$F[1], anova(model, by = "margin")$F[1:2], model$CCA$eig, model$pCCA$tot.chi)
show("observed over fitted", model$CCA$wa[1, ] / model$CCA$u[1, ])
show("varpart", varpart(fauna, ~ Salinity + Mud, ~ Depth + Season, data = sheet, chisquare = TRUE)$part$indfract$Adj.R.squared)
whole <- dbrda(roots ~ Depth + Mud + Bank + Salinity + Season, sheet)
steps <- ordiR2step(dbrda(roots ~ 1, sheet), whole, R2scope = FALSE, trace = FALSE)$anova
show("ordiR2step", rownames(steps), steps$R2.adj)
harbour <- read.csv("sample_data/harbour.csv", row.names = 1, check.names = FALSE)
means <- rowsum(sqrt(harbour[, -(1:6)]), harbour$Station) / 6
depth <- tapply(harbour[["Depth (m)"]], harbour$Station, mean)
show("stations: rda", anova(rda(means ~ depth))$F[1], RsquareAdj(rda(means ~ depth))$r.squared)
show("stations: mantel", mantel(dist(means), dist(depth))$statistic, mantel(dist(means), round(dist(depth), 9), "spearman")$statistic)
axes <- rowsum(prcomp(sqrt(harbour[, -(1:6)]))$x[, 1:2], harbour$Station) / 6
show("stations: envfit", envfit(axes ~ depth)$vectors$r)

heading("core/numerics/test_outlines.py")
points <- matrix(c(1, 2, 2, 1, 4, 5, 3, 3, 7, 4, 5, 8), ncol = 2, byrow = TRUE)
ellipse <- ordiellipse(points, rep("all", 6), kind = "sd", conf = 0.95, draw = "none")
show("areas", summary(ellipse)["Area", ], pi * sqrt(det(cov(points) / 6)) * 2 * 5 / 4 * qf(0.95, 2, 4))
