name: default
description: Generated graphs, from even degrees to a few large hubs. Needs no download.
patterns: all
methods: [star, bistar, vvv, nnn, www]
datasets:
  - {name: random-sparse, generator: erdos_renyi, vertices: 20000, edges: 200000, seed: 1}
  - {name: random-dense, generator: erdos_renyi, vertices: 600, edges: 30000, seed: 2}
  - {name: small-world, generator: small_world, vertices: 30000, neighbours: 12, rewire: 0.1, seed: 3}
  - {name: rmat-small, generator: rmat, vertices: 4096, edges: 40000, seed: 4}
  - {name: rmat-large, generator: rmat, vertices: 32768, edges: 200000, seed: 5}
  - {name: power-law-mild, generator: power_law, vertices: 20000, edges: 150000, top_degree: 1500, seed: 6}
  - {name: power-law-steep, generator: power_law, vertices: 50000, edges: 120000, top_degree: 12000, seed: 7}
  - {name: power-law-dense, generator: power_law, vertices: 3000, edges: 60000, top_degree: 2000, seed: 8}
