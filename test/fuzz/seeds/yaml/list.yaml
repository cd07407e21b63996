%YAML 1.1
---
Run:
  Basis: {Order: 2, Type: hermite, File: ~/é{}.mtx}  # a comment
  Other:
    'a: b': "c\n"
    d: [1.5, 2]
    e: [[1, 2], [3, 4]]
    f:
      - x
      - y
    g: !!int 3
    h: |
      text
...
