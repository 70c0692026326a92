name: grids
description: Tightness against cost, from the paper's grids to thousands of real exponents.
repeats: 5
patterns: all
datasets:
  - {name: rmat, generator: rmat, vertices: 16384, edges: 120000, seed: 1}
  - {name: power-law, generator: power_law, vertices: 20000, edges: 100000, top_degree: 3000, seed: 2}
methods:
  - star
  - bistar
  - www
  - name: star-fine
    extends: star
    statistics:
      - path: [{from: 0, to: 10, step: 0.1}]
  - name: bistar-fine
    extends: bistar
    statistics:
      - path: [&fine {from: 0, to: 5, step: 0.125}, *fine]
  - name: www-256
    extends: www
    statistics:
      - path: [&ends [0, 0.5, 1, 2], &inner [0, 0.5], *ends, *inner, *ends]
  - name: www-3125
    extends: www
    statistics:
      - path: [&five [0, 0.25, 0.5, 1, 2], *five, *five, *five, *five]
  - name: bistar-adaptive
    extends: star
    statistics:
      - {adaptive: path, length: 1, tolerance: 0.001}
      - {adaptive: path, length: 2, tolerance: 0.001}
  - name: vvv-adaptive
    extends: bistar
    statistics:
      - {adaptive: path, length: 3, tolerance: 0.01}
  - name: www-adaptive
    extends: www
    statistics:
      - {adaptive: path, length: 5, tolerance: 0.03}
  - norm
  - name: norm-fine
    extends: norm
    statistics:
      - norm: [&tenths {from: 0, to: 3, step: 0.1}, *tenths]
  - adaptive
  - core
  - name: core-norms  # only the norms and the stars of each level's views
    extends: norm
    statistics:
      - {core: [&few [0.5, 1, 2, 4], *few], levels: 12, sketch_words: 0}
      - {core: [0, [0, 1, 2, 3, 4], [0, 1, 2]], levels: 12, sketch_words: 0}
  - name: core-1-level
    extends: norm
    statistics:
      - {core: [*few, *few], levels: 1}
      - {core: &by-vertex [[0, 1, 2], [0, 1, 2, 4], [0, 1, 2]], levels: 1}
      - {core: &by-edge [[0, 1, 2, 3], [0, 1, 2], [0, 1, 2], [0, 1], [0, 1, 2]], levels: 1}
  - name: core-fine
    extends: norm
    statistics:
      - {core: [*few, *few], levels: 24, iterations: 5, sketch_words: 16}
      - {core: *by-vertex, levels: 24, iterations: 5, sketch_words: 16}
      - {core: *by-edge, levels: 24, iterations: 5, sketch_words: 16}
