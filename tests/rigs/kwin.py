"""KWin's scripting interface on a D-Bus of the test's own. Scripts really run, under node."""

import asyncio
import json
import subprocess
import threading
from contextlib import ExitStack, contextmanager
from pathlib import Path

from tests.rigs import child_process, need_program

WORKSPACE = """
const [plasma, script] = process.argv.slice(1);
const [activated, active] = plasma == 6 ? ["windowActivated", "activeWindow"] : ["clientActivated", "activeClient"];
function signal() {
    const slots = [];
    return {
        connect: slot => slots.push(slot),
        disconnect: slot => slots.splice(slots.indexOf(slot), 1),
        emit: value => [...slots].forEach(slot => slot(value)),
    };
}
const window = (resourceClass, resourceName, caption) =>
    ({resourceClass, resourceName, caption, captionChanged: signal()});
const windows = {kate: window("org.kde.kate", "kate", "Notes"), firefox: window("firefox", "Navigator", "News")};
const workspace = {[activated]: signal(), [active]: windows.kate};
require("vm").runInNewContext(script, {workspace, callDBus: (...call) => console.log(JSON.stringify(call))});
require("readline").createInterface({input: process.stdin}).on("line", line => {
    const [name, caption] = JSON.parse(line);
    if (caption === null) return workspace[activated].emit(workspace[active] = windows[name] || null);
    windows[name].caption = caption;
    windows[name].captionChanged.emit();
});
"""


class KWin:
    def __init__(self, plasma, processes):
        self.scripts = {}
        self._plasma = plasma
        self._processes = processes

    def activate(self, window):
        self.retitle(window, None)

    def retitle(self, window, caption):
        print(json.dumps([window, caption]), file=self._node.stdin, flush=True)

    async def serve(self, address, ready, stopping):
        from dbus_fast.aio import MessageBus

        self._loop = asyncio.get_running_loop()
        self._bus = await MessageBus(address).connect()
        self._bus.add_message_handler(self._answer)
        await self._bus.request_name("org.kde.KWin")
        ready.set()
        await asyncio.to_thread(stopping.wait)
        self._bus.disconnect()
        await self._bus.wait_for_disconnect()

    def _answer(self, call):
        from dbus_fast import Message

        match call.path, call.interface, call.member, call.body:
            case "/Scripting", "org.kde.kwin.Scripting", "loadScript", [path, name]:
                self.scripts[name] = path
                return Message.new_method_return(call, "i", [7])
            case "/Scripting", "org.kde.kwin.Scripting", "unloadScript", [name]:
                return Message.new_method_return(call, "b", [bool(self.scripts.pop(name, None))])
            case path, "org.kde.kwin.Script", "run", [] if path == {5: "/7", 6: "/Scripting/Script7"}[self._plasma]:
                (script,) = self.scripts.values()
                command = ["node", "-e", WORKSPACE, self._plasma, Path(script).read_text()]
                pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "encoding": "utf-8"}
                self._node = self._processes.enter_context(child_process(command, **pipes))
                threading.Thread(target=self._forward_calls, daemon=True).start()
                return Message.new_method_return(call)
        return None

    def _forward_calls(self):
        from dbus_fast import Message

        for line in self._node.stdout:
            service, path, interface, member, *body = json.loads(line)
            call = Message(service, path, interface, member, signature="s" * len(body), body=body)
            self._loop.call_soon_threadsafe(self._bus.send, call)


@contextmanager
def kwin(address, plasma):
    need_program("node")
    with ExitStack() as processes:
        peer, ready, stopping = KWin(plasma, processes), threading.Event(), threading.Event()
        thread = threading.Thread(target=asyncio.run, args=(peer.serve(address, ready, stopping),), daemon=True)
        thread.start()
        try:
            assert ready.wait(30)
            yield peer
        finally:
            stopping.set()
            thread.join(5)
