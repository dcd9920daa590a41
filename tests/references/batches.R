# Writes batches.json: what geepack and sva give on simulated input.
suppressMessages({library(geepack); library(sva); library(jsonlite)})
set.seed(3)
sheet <- expand.grid(run = 1:3, chip = c("c1", "c2"), mouse = 1:30)[runif(180) < 0.9, ]
sheet$group <- ifelse(sheet$mouse > 15, "b", "a")
gee <- lapply(1:5, function(i) {
  chance <- plogis(-0.5 + (sheet$group == "b") * 0.6 + (sheet$chip == "c2") * 0.3 + rnorm(30)[sheet$mouse])
  sheet$missing <- rbinom(nrow(sheet), 1, chance)
  fit <- geeglm(missing ~ group + chip, binomial, sheet, id = mouse, corstr = "exchangeable",
    control = geese.control(epsilon = 1e-10, maxit = 100))
  list(missing = sheet$missing, log_odds = coef(fit)[[2]], se = coef(summary(fit))[2, 2])
})

group <- rep(c("a", "b"), each = 8)
batch <- c(1, 1, 1, 1, 2, 2, 3, 3, 1, 1, 2, 2, 2, 3, 3, 3)
values <- 20 + matrix(rnorm(2400), 150) * rep(c(0.4, 0.6, 0.5)[batch], each = 150) +
  (matrix(rnorm(450), 150) * (runif(150) < 0.6))[, batch] + outer(1:150 <= 20, group == "b")
values <- round(values, 3)
model <- model.matrix(~group)
gappy <- replace(values, cbind(1:40, sample(16, 40, TRUE)), NA)
write_json(list(
  gee = list(sheet = as.list(sheet), fits = gee), group = group, batch = batch,
  values = t(values), gappy = t(gappy), combat = t(ComBat(values, batch, model)),
  combat_gappy = t(ComBat(gappy, batch, model)),
  n_sv = num.sv(values, model, method = "be"), sv = sva(values, model, model[, 1], n.sv = 2)$sv
), "batches.json", digits = I(7), na = "null", auto_unbox = TRUE)
