format_version: 1
name: sample
description: One data set of each kind.
repeats: 2
time_limit: 60
reference: {label: earlier, method: www, slope: 0.6, r2: 0.9}
patterns: [K3, house, cycle6, {name: paw, edges: "0-1,1-2,2-0,2-3"}]
methods:
  - star
  - www
  - name: finer
    extends: www
    statistics:
      - {path: [p, q, p], where: {p: {from: 0, to: 1, step: 0.5}, q: [0, 0.5]}}
      - norm: [[1, 2], 1]
  - adaptive
datasets:
  - {name: ring, url: "http://127.0.0.1/data/ring.txt.gz", vertices: 40, edges: 80}
  - {name: friends, file: friends.csv, columns: [from, to], header: true, delimiter: semicolon}
  - {name: random, generator: erdos_renyi, vertices: 30, edges: 120, seed: 1}
  - name: shop
    tables: {Buys: buys.txt, Makes: {file: makes.txt, header: false}}
    queries: ["Buys(c,p), Makes(m,p)", {name: shared, query: "Buys(c,p), Buys(d,p)"}]
