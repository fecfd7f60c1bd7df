# Five fingers on C to G. A note sounds until its finger lifts, and a harder tap is louder.
name: Piano
lock: false
scan: 40 ms   # longer gives a truer velocity, and a later note
# midi: {port: FluidSynth, channel: 1}     # with no port, notes leave by a virtual one
bindings:
  - press: thumb
    note: C4
    velocity: &touch {from: force, curve: linear, range: [30, 127]}
  - press: index
    note: D4
    velocity: *touch
  - press: middle
    note: E4
    velocity: *touch
  - press: ring
    note: F4
    velocity: *touch
  - press: little
    note: G4
    velocity: *touch
