name: triangles
patterns: [K3, K4, house, fan4]
methods: [www, norm, triangle]
datasets:
  - {name: skewed, generator: rmat, vertices: 64, edges: 400, seed: 1}
