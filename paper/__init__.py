"""The simulations behind docs/paper.md and docs/error-rates.md. Run them from the top of a clone."""
