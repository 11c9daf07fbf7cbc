# R's side of the benchmarks. Reads a line for each series (season, test length, values), and writes a
# line of tab-separated results: model, CPU seconds, log-likelihood, AIC, one-step forecasts,
# multi-step forecasts and fitted values.
suppressMessages(library(forecast))
family <- commandArgs(trailingOnly = TRUE)[1]

fit_model <- function(y) {
  if (family == "ETS") ets(y) else auto.arima(y, approximation = TRUE, max.P = 1, max.Q = 1)
}

one_step_ets <- function(fit, y, later) {
  if (is.null(fit$aic)) return(later * NaN)
  whole <- ts(c(y, later), frequency = frequency(y))
  tail(fitted(ets(whole, model = fit, use.initial.values = TRUE)), length(later))
}

# ARIMA's fitted values are not quite forecasts, so the filter is advanced a value at a time.
one_step_arima <- function(fit, y, later) {
  terms <- c(coef(fit), intercept = 0, drift = 0)
  state <- fit$model
  forecasts <- numeric(length(later))
  for (t in seq_along(later)) {
    mean <- terms[["intercept"]] + terms[["drift"]] * (length(y) + t)
    forecasts[t] <- mean + KalmanForecast(1, state)$pred
    state <- attr(KalmanRun(later[t] - mean, state, nit = -1L, update = TRUE), "mod")
  }
  forecasts
}

invisible(fit_model(window(UKgas, end = 1966)))  # loads the code before any timing
input <- file("stdin")
for (line in readLines(input)) {
  numbers <- as.numeric(strsplit(line, " ")[[1]])
  later <- tail(numbers, numbers[2])
  y <- ts(head(numbers[-(1:2)], -numbers[2]), frequency = numbers[1])
  clock <- system.time(fit <- suppressWarnings(fit_model(y)), gcFirst = FALSE)
  if (family == "ETS") {
    forecasts <- c(one_step_ets(fit, y, later), forecast(fit, length(later), PI = FALSE)$mean)
  } else {
    forecasts <- c(one_step_arima(fit, y, later), forecast(fit, length(later))$mean)
    stopifnot(isTRUE(all.equal(forecasts[1], forecasts[length(later) + 1])))
  }
  criteria <- c(fit$loglik, fit$aic, NaN, NaN)[1:2]  # ETS has none for a constant series
  results <- c(as.character(fit), clock[[1]] + clock[[2]], criteria, forecasts, fitted(fit))
  cat(paste(results, collapse = "\t"), "\n", sep = "")
}
