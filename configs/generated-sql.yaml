name: generated-sql
description: SQL queries on a generated forum, with all their sub-joins. Needs no download.
methods: [star, mixed]
repeats: 1
datasets:
  - name: forum
    forum_users: 10000
    sub_queries: true
    queries:
      - name: early
        sql: >
          SELECT COUNT(*) FROM posts p, users u, badges b, links l
          WHERE u.id = p.owner AND b.owner = u.id AND l.post = p.id
            AND p.day < 400 AND u.reputation BETWEEN 5 AND 200 AND l.kind IN (0, 2)
      - name: answered
        sql: >
          SELECT COUNT(*) FROM posts p JOIN posts q USING (owner) JOIN badges b USING (owner)
          WHERE p.answers >= 3 AND q.score > 10 AND b.day > 1000
      - name: unlinked
        sql: SELECT * FROM posts p LEFT JOIN links l ON l.post = p.id WHERE p.answers IS NULL
      - name: groups
        sql: >
          SELECT u.views, p.score FROM users u JOIN posts p ON p.owner = u.id
          WHERE u.reputation < 20 GROUP BY u.views, p.score
