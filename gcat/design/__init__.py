"""The response, pairs, strata and covariates: which model is fitted, and which resamples are legal."""
