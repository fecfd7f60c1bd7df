# For the hand that does not hold the pen. The keys are GIMP's.
name: Drawing
extends: desktop
match: {app: gimp}
lock: {idle: 60, keyboard_guard: 0}     # the other hand is on the mouse all the time
bindings:
  - tap: thumb
    keys: primary+z          # undo
  - tap: index
    keys: "0"                # next colour of the palette
  - tap: middle
    keys: x                  # swap the two colours
  - press: ring              # the brush grows, and harder is faster
    keys: "]"
    repeat: 0.04
    speed: force
  - press: little            # the brush shrinks
    keys: "["
    repeat: 0.04
    speed: force
