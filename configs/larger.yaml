name: larger
description: Patterns of six and seven vertices. No statistic is the count of any of them.
methods: [star, bistar, vvv, nnn, www, norm, core, triangle]
time_limit: 120
datasets: [as20000102, CA-GrQc, CA-HepTh, lastfm_asia_edges, oregon1_010526, tvshow_edges]
patterns:
  - path6
  - cycle6
  - {name: bowtie-bridge, edges: "0-1,1-2,2-0,2-3,3-4,4-5,5-3"}
  - {name: domino, edges: "0-1,1-2,2-3,3-4,4-5,5-0,1-4"}
  - {name: sun3, edges: "0-1,1-2,2-0,0-3,1-3,1-4,2-4,2-5,0-5"}
  - fan4
  - wheel5
  - K6
  - path7
  - {name: binary-tree7, edges: "0-1,0-2,1-3,1-4,2-5,2-6"}
  - cycle7
  - {name: triangle-chain, edges: "0-1,1-2,2-0,2-3,3-4,4-2,4-5,5-6,6-4"}
  - {name: strip7, edges: "0-1,0-2,1-2,1-3,2-3,2-4,3-4,3-5,4-5,4-6,5-6"}
  - K7
