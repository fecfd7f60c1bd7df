"""The hand model: its joints, their places in space, and named poses."""
