"""Shows the world in a Tk window. It changes nothing in it."""

import sys
import tkinter as tk

from .client import FINGERS, Hand
from .physics import FULL_FORCE, Body, World

WIDTH, HEIGHT, TABLE_TOP = 800, 470, 390  # pixels
SCALE = 1000  # pixels a metre
PAPER, WOOD, INK, MUTED, ACCENT, SKIN = "#f5f3ee", "#dfdbd0", "#1d2628", "#586365", "#0f6b66", "#d9c3a5"
COLOURS = ("#f58ab6", "#6fb3f7", "#39424a", "#efc468", "#f08a3c", "#7b8588")
KEY_STEP = 0.03  # metres


class Window:
    def __init__(self) -> None:
        try:
            self._root = tk.Tk()
        except tk.TclError as error:
            sys.exit(f"No window can be opened: {error}. Run this on a desktop.")
        self.is_open = True
        self.pointer: float | None = None  # metres from the left
        self._hand_x = 0.0
        self._root.title("muscleinput playground")
        self._root.resizable(False, False)
        self._canvas = tk.Canvas(self._root, width=WIDTH, height=HEIGHT, background=PAPER, highlightthickness=0)
        self._canvas.pack()
        self._canvas.bind("<Motion>", lambda event: self._aim(event.x / SCALE))
        self._root.bind("<Left>", lambda _: self._aim(self._hand_x - KEY_STEP))
        self._root.bind("<Right>", lambda _: self._aim(self._hand_x + KEY_STEP))
        self._root.protocol("WM_DELETE_WINDOW", lambda: setattr(self, "is_open", False))

    def draw(self, world: World, hand: Hand) -> None:
        self._hand_x = world.hand_x
        self._canvas.delete("all")
        self._canvas.create_rectangle(0, TABLE_TOP, WIDTH, HEIGHT, fill=WOOD, width=0)
        self._caption(210, 30, "Press", f"The same {hand.effort * FULL_FORCE:.0f} N on each ball")
        self._caption(610, 30, "Pick up", f"Grasp: {hand.grasp}" if hand.grasp else "Aim with the mouse, then grasp")
        for ball, colour in zip(world.balls, COLOURS, strict=False):
            self._press(ball, self._body(ball, colour, sideways=False), hand.effort)
            self._caption(ball.x * SCALE, TABLE_TOP + 26, ball.name, f"squashed {ball.strain:.0%}")
        for place, (thing, colour) in enumerate(zip(world.things, COLOURS[3:], strict=True)):
            self._body(thing, colour, sideways=True)
            self._caption(490 + 120 * place, TABLE_TOP + 26, thing.name, f"needs {max(thing.least_effort, 0.01):.0%}")
        self._hand(world, hand)
        self._root.update()

    def _aim(self, x: float) -> None:
        self.pointer = x

    def _caption(self, x: float, y: float, title: str, detail: str) -> None:
        self._canvas.create_text(x, y, text=title, fill=INK, font=("Helvetica", -16, "bold"))
        self._canvas.create_text(x, y + 22, text=detail, fill=MUTED, font=("Helvetica", -13))

    def _body(self, body: Body, colour: str, *, sideways: bool) -> float:
        """It keeps its volume, so it bulges where it is not squeezed. Gives its top."""
        thin, thick = (SCALE * body.radius * (1 - body.strain) ** power for power in (1, -0.5))
        across, up = (thin, thick) if sideways else (thick, thin)
        x, bottom = body.x * SCALE, TABLE_TOP - body.height * SCALE
        self._canvas.create_oval(x - across, bottom - 2 * up, x + across, bottom, fill=colour, outline=INK, width=2)
        return bottom - 2 * up

    def _press(self, ball: Body, top: float, effort: float) -> None:
        x = ball.x * SCALE
        self._canvas.create_rectangle(x - 48, top - 9, x + 48, top, fill=ACCENT, width=0)
        tail = top - 30 - 170 * effort
        self._canvas.create_line(x, tail, x, top - 9, fill=ACCENT, width=6, arrow="last", arrowshape=(16, 16, 8))

    def _hand(self, world: World, hand: Hand) -> None:
        """From the side: the thumb on the left, against the four fingers."""
        x, y = world.hand_x * SCALE, TABLE_TOP - world.hand_height * SCALE
        gap = 8 + SCALE * world.held.radius * (1 - world.held.strain) if world.held else 8
        limbs = [(34, [x, 92, x, y - 72]), (34, [x - 14, y - 62, x + 14, y - 62])]
        for number, finger in reversed(list(enumerate(FINGERS))):
            curl = 1.0 if world.held else hand.curls.get(finger, float(bool(hand.grasp)))
            side, behind = (1, 5 * (number - 1)) if number else (-1, 0)
            tip = 52 + (max(gap, 38 * (not world.held)) - 52) * curl + behind
            limbs.append(
                (14, [x + side * 18, y - 62, x + side * (62 + behind), y - 36, x + side * tip, y + 16 - behind])
            )
        for width, line in limbs[2:] + limbs[:2]:
            for colour, edge in ((INK, 3), (SKIN, 0)):
                self._canvas.create_line(line, fill=colour, width=width + edge, capstyle="round", smooth=True)
