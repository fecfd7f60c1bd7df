from muscleinput.app.panel.routes import tickets
from tests.rigs import wait_until


def test_a_ticket_takes_a_browser_to_its_page_and_an_old_one_nowhere(start_panel, open_page, monkeypatch):
    app = start_panel()
    page = open_page(f"http://127.0.0.1:{app.port}{app.post('/api/ticket')['path']}#settings")
    wait_until(lambda: page.evaluate("sessionStorage.getItem('token')") == app.token)
    assert page.url.endswith("/#settings")

    old = app.post("/api/ticket")["path"]
    monkeypatch.setattr(tickets, "LASTS", -1)
    assert app.send("GET", old).getheader("Location") == "/"
