name: classic
description: The AGM bound and the max-degree bound, as the smallest methods.
patterns: [K3, cycle4, K4]
methods:
  - name: agm
    statistics:
      - path: [1]  # the size of the table
  - name: max-degree
    extends: agm
    statistics: [max_degree]
  - star
  - www
datasets:
  - {name: random, generator: erdos_renyi, vertices: 1000, edges: 20000, seed: 1}
  - {name: power-law, generator: power_law, vertices: 5000, edges: 20000, top_degree: 1000, seed: 2}
