# Giving a talk. Choose it by hand.
name: Slides
lock: {idle: 60}             # speakers wave their hands, so it locks again after a quiet minute
bindings:
  - tap: index
    keys: page_down          # next slide
  - tap: middle
    keys: page_up            # previous slide
  - hold: thumb
    keys: b                  # blank the screen, or bring it back
    repeat: false
  - hold: little
    lock: true
