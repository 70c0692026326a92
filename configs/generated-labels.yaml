name: generated-labels
description: Labelled patterns of 4 to 12 vertices on generated graphs. Needs no download.
methods: [star, www, norm, mixed, hop, triangle]
repeats: 1
datasets:
  - name: power-law
    generator: power_law
    vertices: 10000
    edges: 50000
    top_degree: 600
    seed: 1
    labels: 8
    queries: &patterns
      - {name: tree4a, edges: "0:4-1:0,1-2:3,2-3:1"}
      - {name: tree4b, edges: "0:2-1:3,0-2:1,0-3:3"}
      - {name: cyclic4a, edges: "0:1-1:3,0-2:2,0-3:1,2-3"}
      - {name: cyclic4b, edges: "0:1-1:1,0-2:0,0-3:0,1-2,1-3"}
      - {name: tree8a, edges: "0:4-1:1,0-2:1,0-3:1,1-4:3,3-5:2,4-6:0,4-7:2"}
      - {name: tree8b, edges: "0:4-1:4,0-2:0,0-3:4,2-4:2,2-5:0,4-6:2,5-7:2"}
      - {name: cyclic8a, edges: "0:0-1:2,1-2:0,2-3:2,2-4:3,2-5:0,4-6:4,5-7:3,1-4"}
      - {name: cyclic8b, edges: "0:0-1:1,1-2:3,2-3:2,1-4:4,3-5:2,3-6:4,6-7:2,0-4,2-6,1-3"}
      - {name: tree12a, edges: "0:4-1:4,0-2:2,2-3:1,3-4:2,3-5:2,4-6:4,4-7:0,6-8:2,6-9:2,7-10:2,9-11:1"}
      - {name: tree12b, edges: "0:4-1:3,0-2:0,2-3:1,3-4:4,3-5:2,4-6:2,4-7:3,7-8:3,6-9:1,7-10:0,10-11:0"}
      - {name: cyclic12a, edges: "0:2-1:1,1-2:0,0-3:3,1-4:2,4-5:1,5-6:3,4-7:4,7-8:1,7-9:4,7-10:3,8-11:3,4-9"}
      - {name: cyclic12b, edges: "0:0-1:3,1-2:2,1-3:4,2-4:4,3-5:4,4-6:2,4-7:0,5-8:2,7-9:4,9-10:0,8-11:2,2-3,4-9,2-7,1-4"}
  - name: small-world
    generator: small_world
    vertices: 10000
    neighbours: 10
    rewire: 0.1
    seed: 2
    labels: 8
    queries: *patterns
