# The files are not downloaded. docs/runs.md says what they hold and where the originals are
# published. Then: hombound run labelled --data DIR
name: labelled
description: The labelled patterns of Sun and Luo's subgraph-matching study, of 4 to 32 vertices.
methods: [star, www, norm, mixed, hop, triangle]
repeats: 1
datasets:
  - name: dblp
    file: workloads/graphs/dblp.edges.txt.gz
    labels: workloads/graphs/dblp.labels.txt.gz
    queries: workloads/graphs/dblp.queries.csv.gz
  - name: hprd
    file: workloads/graphs/hprd.graph.gz
    queries: workloads/graphs/hprd.queries.csv.gz
  - name: yeast
    file: workloads/graphs/yeast.graph.gz
    queries: workloads/graphs/yeast.queries.csv.gz
