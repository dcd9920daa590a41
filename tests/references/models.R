# Writes models.json: what lmerTest and limma give on simulated input.
suppressMessages({library(lmerTest); library(limma); library(jsonlite)})
set.seed(2)
draw <- function(level, sd) rnorm(nlevels(factor(level)), 0, sd)[as.integer(factor(level))]
tight <- lmerControl(optimizer = "bobyqa", optCtrl = list(rhoend = 1e-10), check.conv.singular = "ignore")

case <- function(sheet, formula, simulate, term = "group", features = 6) {
  fits <- lapply(seq_len(features), function(i) {
    sheet$y <- round(10 + simulate(sheet) + rnorm(nrow(sheet), 0, 0.3), 3)
    sheet$y[runif(nrow(sheet)) < 0.2] <- NA
    fit <- lmer(as.formula(paste("y", formula)), sheet, control = tight)
    table <- coef(summary(fit))
    table <- table[startsWith(rownames(table), term) & !grepl(":", rownames(table)), , drop = FALSE]
    components <- as.data.frame(VarCorr(fit))
    omnibus <- anova(fit)[term, ]
    list(y = sheet$y, estimate = I(table[, 1]), se = I(table[, 2]), df = I(table[, 3]), p = I(table[, 5]),
      variances = sort(components$vcov), singular = isSingular(fit), aic = AIC(fit), bic = BIC(fit),
      f = omnibus[["F value"]], f_df = omnibus$DenDF, f_p = omnibus[["Pr(>F)"]])
  })
  list(sheet = as.list(sheet), fits = fits)
}

nested <- expand.grid(spot = 1:2, bead = 1:2, chip = c("c1", "c2"), mouse = sprintf("m%02d", 1:12))
nested$group <- c("a", "b", "c")[as.integer(nested$mouse) %% 3 + 1]
unbalanced <- nested[runif(96) < ifelse(nested$group == "a", 0.55, 0.9), ]
unbalanced$age <- round(draw(unbalanced$mouse, 10) + 50)
paired <- expand.grid(run = 1:2, group = c("a", "b"), patient = sprintf("p%d", 1:8))
crossed <- data.frame(mouse = sprintf("m%02d", rep(1:14, each = 5)), day = sample(sprintf("d%d", 1:6), 70, TRUE))
crossed$group <- ifelse(crossed$mouse < "m08", "a", "b")
factorial <- expand.grid(run = 1:4, mouse = sprintf("m%02d", 1:16))
factorial$group <- c("a", "b")[as.integer(factorial$mouse) %% 2 + 1]
factorial$sex <- factor(ifelse(as.integer(factorial$mouse) < 7, "f", "m"))
contrasts(factorial$sex) <- contr.sum(2)

mixed <- list(
  nested = case(nested, "~ group + chip + (1 | mouse) + (1 | mouse:chip) + (1 | mouse:chip:bead)", function(s)
    0.5 * (s$group == "b") + draw(s$mouse, 0.5) + draw(s$mouse:s$chip, 0.3) + draw(paste(s$mouse, s$chip, s$bead), 0.3)),
  unbalanced = case(unbalanced, "~ group + age + (1 | mouse) + (1 | mouse:bead)", function(s)
    0.02 * s$age + draw(s$mouse, 0.4) + draw(paste(s$mouse, s$bead), 0.3)),
  boundary = case(nested, "~ group + (1 | mouse) + (1 | mouse:bead)", function(s) 0, features = 8),
  paired = case(paired, "~ group + (1 | patient) + (1 | patient:group)", function(s)
    0.4 * (s$group == "b") + draw(s$patient, 0.8) + draw(s$patient:s$group, 0.3)),
  outcome = case(unbalanced, "~ age + (1 | mouse)", function(s) 0.03 * s$age + draw(s$mouse, 0.4), "age"),
  crossed = case(crossed, "~ group + (1 | mouse) + (1 | day)", function(s) draw(s$mouse, 0.5) + draw(s$day, 0.4)),
  factorial = case(factorial, "~ group * sex + (1 | mouse)", function(s)
    (s$group == "b") * (s$sex == "f") + draw(s$mouse, 0.4))
)

group <- rep(c("a", "b", "c"), each = 4)
level <- runif(120, 15, 25)
values <- level + matrix(rnorm(1440), 120) * sqrt(4 / rchisq(120, 4)) * exp(-(level - 15) / 8)
values <- round(replace(values, cbind(1:60, sample(12, 60, TRUE)), NA), 3)
fit <- eBayes(lmFit(values, model.matrix(~group)), trend = TRUE)
moderated <- list(group = group, values = t(values), t = fit$t[, 2], p = fit$p.value[, 2], prior_df = fit$df.prior,
  f = topTable(fit, 2:3, number = Inf, sort.by = "none")$F)
write_json(list(mixed = mixed, moderated = moderated), "models.json", digits = I(8), na = "null", auto_unbox = TRUE)
