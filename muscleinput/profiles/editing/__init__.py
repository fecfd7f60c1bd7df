"""Changes to a profile's text that keep the rest as the user wrote it."""
