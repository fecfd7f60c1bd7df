"""Thin views of the engine."""
