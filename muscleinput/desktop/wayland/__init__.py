"""Wayland, where each compositor has its own ways."""
