"""Keeps a panel open for panel_latency.py until its input ends, and then prints the topics that it heard of.

usage: panel_viewer.py socket|browser LINK
"""

import asyncio
import json
import shutil
import sys

import aiohttp

LIVE_TOPICS = "status,event,action,problem,frame,signal,bindings"

heard: set[str] = set()


def note(message: str | bytes) -> None:
    heard.add(json.loads(message)["type"])


async def stay() -> None:
    print("listening", flush=True)
    await asyncio.to_thread(sys.stdin.read)


async def by_socket(link: str) -> None:
    url = f"{link.replace('/?', '/api/events?')}&topics={LIVE_TOPICS}"
    async with aiohttp.ClientSession() as session, session.ws_connect(url) as socket:

        async def receive() -> None:
            async for message in socket:
                note(message.data)

        receiving = asyncio.create_task(receive())
        await stay()
        receiving.cancel()


async def by_browser(link: str) -> None:
    from playwright.async_api import async_playwright

    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = await browser.new_page()
        page.on("websocket", lambda socket: socket.on("framereceived", note))
        await page.goto(f"{link}#live")
        await page.wait_for_selector("[data-page=live]")
        await stay()
        await browser.close()


if __name__ == "__main__":
    asyncio.run({"socket": by_socket, "browser": by_browser}[sys.argv[1]](sys.argv[2]))
    print(*heard)
