# The built-in methods. This file is compiled into the program; a config can use or extend any of
# them by name. The first five are the paper's, and the others are this project's.
methods:
  - name: star
    statistics:
      - path: [{from: 0, to: 10}]
      - max_degree
  - name: bistar
    extends: star
    statistics:
      - path: [[1, 2, 3, 4], [1, 2, 3, 4]]
  - name: vvv
    extends: bistar
    statistics:
      - {path: [p, 0, p], where: {p: [1, 2, 3]}}
  - name: nnn
    extends: vvv
    statistics:
      - {path: [p, 0, 0, p], where: {p: [1, 2, 3]}}
  - name: www
    extends: nnn
    statistics:
      - {path: [p, 0, 0, 0, p], where: {p: [1, 2, 3]}}
  - name: norm
    extends: www
    statistics:
      - norm: [&powers [0.25, 0.5, 1, 1.5, 2, 3, 4, 6, 10], *powers]
  - name: adaptive
    extends: www
    statistics:
      - {adaptive: norm, tolerance: 0.001}
  - name: triangle
    extends: norm
    statistics:
      - triangle: [{from: 0, to: 3}]
      - triangle: [{from: 0, to: 4}, [0, 1, 2], [0, 1, 2]]
      - triangle: [[0, 0.5, 1, 2], [0, 0.5, 1], [0, 0.5, 1], 0, 0, 0]
