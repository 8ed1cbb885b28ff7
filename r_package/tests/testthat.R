library(testthat)
library(gcat)

test_check("gcat", stop_on_warning = TRUE)
