"""Measure a model, and choose its thresholds. Nothing here prints; results are plain data, fit for JSON."""
