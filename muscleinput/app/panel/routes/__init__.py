"""The panel's API. Each module has `add_routes(app)`, which is called on the panel's thread."""
