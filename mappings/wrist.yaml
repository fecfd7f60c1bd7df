# The three gestures of the quick start. It stands in for the other shipped profiles, which need fingers.
name: Wrist
lock: {wake: [fist, fist, flexion]}
bindings:
  - tap: flexion             # bend the wrist towards the palm
    keys: page_down
  - tap: extension           # bend it back
    keys: page_up
  - tap: fist
    keys: play_pause
