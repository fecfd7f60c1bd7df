# The whole pointer, one finger at a time. Press to move, and press harder to move faster.
name: Mouse
lock: {idle: 30}
bindings:
  - {press: index, move: left, speed: &pace {curve: hard, range: [0.05, 1]}}
  - {press: middle, move: up, speed: *pace}
  - {press: ring, move: down, speed: *pace}
  - {press: little, move: right, speed: *pace}
  - {tap: thumb, click: left}
  - {double_tap: thumb, click: left, count: 2}
  - {sequence: [thumb, thumb, thumb], within: 0.5, drag: left}   # pick up; a tap of the thumb drops
  - {hold: thumb, layer: wheel, repeat: false}                   # there, and back again
layers:
  wheel:
    - {tap: index, click: middle}
    - {press: middle, scroll: up, speed: force}
    - {press: ring, scroll: down, speed: force}
    - {tap: little, click: right}
    - {tap: little, layer: base}                                 # back to moving, to choose from the menu
