"""Networks and jobs in Neo4j. All Cypher is here, and users' text reaches it only as parameters.

database, schema   the connection; the format's version, migrations and indexes
networks, graphs   the list of networks; one revision's nodes, edges and condensation
nodes, components  pages of those; `export` has all nodes at once, and `merging` the overview
submissions, jobs  accepting, finding and ending jobs; `tallies` counts them
attempts, results  one run of a job; what it gave, and wrote back
roster             the ids that a job's options are checked against
blobs              uploads and large values, in pieces
stalls             transactions whose process has frozen
kept               arrays that jobs on one graph share
backup/            all of it in one file

docs/storage.md describes the stored format.
"""
