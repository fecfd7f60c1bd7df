name: Journal
bindings:
  - tap: index
    journal: {text: good take, rating: 5}
  - tap: ring
    journal: {text: check this}
