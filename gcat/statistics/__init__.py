"""Local statistics score genes from samples; global statistics score sets from genes."""
