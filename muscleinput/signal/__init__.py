"""Causal filters and features."""
