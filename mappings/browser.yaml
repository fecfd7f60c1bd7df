# Reading the web. Index and middle change tabs, as on the desktop.
name: Browser
extends: desktop
match:
  app: [firefox, chromium, chrome, msedge, microsoft-edge, brave, safari]
bindings:
  - hold: ring               # a tap still turns a page; a hold scrolls, and harder is faster
    scroll: down
    speed: force
  - hold: little
    scroll: up
    speed: force
  - hold: thumb
    keys: alt+left           # back; on macOS, write primary+left
