# A General MIDI drum kit. A harder tap is louder.
name: Drums
lock: false
scan: 40 ms   # longer gives a truer velocity, and a later note
midi: {channel: 10}
bindings:
  - {tap: thumb, note: 36, velocity: &hit {curve: soft, range: [40, 127]}}   # kick
  - {tap: index, note: 38, velocity: *hit}                 # snare
  - {tap: middle, note: 42, velocity: *hit}                # closed hi-hat
  - {tap: middle, force: hard, note: 46, velocity: *hit}   # open hi-hat
  - {tap: ring, note: 45, velocity: *hit}                  # tom
  - {tap: little, note: 49, velocity: *hit}                # crash
