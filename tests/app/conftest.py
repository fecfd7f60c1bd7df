from tests.rigs.app import files, opened, start_app  # noqa: F401
