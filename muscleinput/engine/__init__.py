"""The running app: its threads, its link to the band, its status and its hooks."""
