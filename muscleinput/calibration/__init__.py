"""Guiding a wearer from a live signal to a model. Nothing here knows of the terminal or the panel."""
