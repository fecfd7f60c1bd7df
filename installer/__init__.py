"""Per-user installs and self-contained bundles. Standard library only."""
