"""Networks and jobs in Neo4j. All Cypher is here, and users' text reaches it only as parameters.

docs/storage.md describes the stored format.
"""
