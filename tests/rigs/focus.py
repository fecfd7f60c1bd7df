"""Listening to a focus provider."""

from contextlib import closing, contextmanager

from muscleinput.desktop.focus import App
from tests.rigs import wait_until


class Heard(list):
    def ends_with(self, app):
        wait_until(lambda: self and self[-1] == app)

    def ends_unknown(self):
        self.ends_with(App())


@contextmanager
def following(provider):
    heard = Heard()
    with closing(provider):
        provider.start(heard.append)
        yield heard
    wait_until(lambda: not provider._thread.is_alive())
