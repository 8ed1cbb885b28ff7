"""From a stream of resampled set scores to p-values: one file a method."""
