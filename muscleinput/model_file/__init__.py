"""A model on disk, in every format that has been released."""
