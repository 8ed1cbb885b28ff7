"""Error rates and power of the tests, by simulation on the user's own matrix (§4.3, §6.2 and §6.3)."""
