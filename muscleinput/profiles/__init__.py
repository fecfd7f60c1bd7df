"""The language of profiles: its schema, loading and inheritance."""
