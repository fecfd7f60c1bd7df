import json
from http.client import HTTPConnection

import pytest

from muscleinput.app.panel.server import Panel
from muscleinput.engine import State, Status
from muscleinput.errors import MuscleInputError


@pytest.fixture
def panel(loopback):
    with Panel(lambda: Status(State.ACTIVE, "<b>Mine</b>", ("index",)), 0) as panel:
        yield panel


def ask(panel, target, headers=(), method="GET"):
    connection = HTTPConnection("127.0.0.1", panel.port, timeout=30)
    try:
        connection.request(method, target, headers=dict(headers))
        response = connection.getresponse()
        return response.status, response.read()
    finally:
        connection.close()


def test_the_token_works_in_the_link_or_a_header(panel):
    code, body = ask(panel, f"/api/status?token={panel.token}")
    assert (code, json.loads(body)["state"], json.loads(body)["profile"]) == (200, "active", "<b>Mine</b>")
    own = f"localhost:{panel.port}"
    headers = {"Authorization": f"Bearer {panel.token}", "Host": own, "Origin": f"http://{own}"}
    assert ask(panel, "/api/status", headers) == (200, body)


@pytest.mark.parametrize("query", ["", "?token=", "?token=wrong", "?token=%C3%A9"])
def test_a_missing_or_wrong_token_is_refused(panel, query):
    code, body = ask(panel, f"/api/status{query}")
    assert code == 401
    assert b"Mine" not in body


@pytest.mark.parametrize(
    "header",
    [("Host", "other.invalid"), ("Origin", "http://other.invalid"), ("Origin", "null"), ("Origin", "http://localhost")],
)
def test_a_foreign_host_or_origin_is_refused_even_with_the_token(panel, header):
    assert ask(panel, f"/api/status?token={panel.token}", [header])[0] == 403


def test_it_is_read_only(panel):
    assert ask(panel, f"/api/status?token={panel.token}", method="POST")[0] == 405


def test_a_busy_port_has_a_remedy(panel):
    with pytest.raises(MuscleInputError, match="another --panel-port"), Panel(lambda: None, panel.port):
        pass
