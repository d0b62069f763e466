# Simulates scores, and asks pROC and rms for the figures that OutsideReferenceTests holds the library to.
# Run it in this folder with Rscript. It writes outside-scores.csv and outside-figures.csv.
suppressMessages({ library(pROC); library(rms) })
set.seed(1)

simulate <- function(study, cases, controls, digits) {
  y <- rep(1:0, c(cases, controls))
  shared <- rnorm(length(y))
  score <- round(2.4 * y - 1 + (1 + y / 2) * (shared + rnorm(length(y))), digits)
  marker <- round(exp(0.8 * y + (shared + rnorm(length(y))) / sqrt(2)), digits)
  marker[runif(length(y)) < 0.15] <- NA
  data.frame(study, y, score, marker)
}

figures <- function(d) {
  curve <- function(rows, x) roc(rows$y, rows[[x]], levels = 0:1, direction = "<")
  both <- d[!is.na(d$marker), ]
  test <- roc.test(curve(both, "score"), curve(both, "marker"), method = "delong", paired = TRUE)
  height <- function(x) coords(curve(both, x), 0.9, input = "specificity", ret = "sensitivity")[[1]]
  line <- lrm(y ~ score, data = d, eps = 1e-12, maxit = 50)
  large <- glm(y ~ 1, offset = score, family = binomial, data = d, control = list(epsilon = 1e-14))
  checked <- val.prob(logit = d$score, y = d$y, pl = FALSE)
  wilson <- prop.test(sum(d$y == 1 & d$score > 0), sum(d$y == 1), correct = FALSE)$conf.int
  values <- c(
    auc = auc(curve(d, "score")), aucError = sqrt(var(curve(d, "score"), method = "delong")),
    modelAuc = test$estimate[[1]], referenceAuc = test$estimate[[2]], pValue = test$p.value,
    differenceLower = test$conf.int[1], differenceUpper = test$conf.int[2],
    modelSensitivity = height("score"), referenceSensitivity = height("marker"),
    intercept = coef(line)[[1]], slope = coef(line)[[2]],
    interceptError = sqrt(vcov(line)[1, 1]), slopeError = sqrt(vcov(line)[2, 2]),
    inTheLarge = coef(large)[[1]], inTheLargeError = sqrt(vcov(large)[1, 1]),
    brier = checked[["Brier"]], sensitivityLower = wilson[1], sensitivityUpper = wilson[2])
  data.frame(study = d$study[1], figure = names(values), value = sprintf("%.12g", values))
}

studies <- list(simulate("plain", 70, 110, 4), simulate("tied", 45, 55, 0), simulate("few-cases", 12, 60, 3))
write.csv(do.call(rbind, studies), "outside-scores.csv", row.names = FALSE, quote = FALSE, na = "NaN")
write.csv(do.call(rbind, lapply(studies, figures)), "outside-figures.csv", row.names = FALSE, quote = FALSE)
cat("pROC", format(packageVersion("pROC")), "rms", format(packageVersion("rms")), "\n")
