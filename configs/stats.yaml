# The files are not downloaded. docs/sql.md says what they hold and where the originals are
# published. Then: hombound run stats --data DIR
name: stats
description: The STATS-CEB sub-queries and LpBound's group-by queries, on five of STATS's eight tables.
methods: [star, mixed]
repeats: 1
datasets:
  - name: stats
    database: workloads/stats/tables
    queries: workloads/stats/joins.csv
  - name: stats-groups
    database: workloads/stats/tables
    queries: workloads/stats/distinct.csv
