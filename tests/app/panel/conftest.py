from tests.rigs.panel import open_page, start_panel

__all__ = ["open_page", "start_panel"]
