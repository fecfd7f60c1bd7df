"""Settings, secrets, and the folders that hold them."""
