"""What the service and the workers share.

store/             all Cypher
records            what the store takes and returns; the client reads these too
settings           the PINFOLD_* variables
broker             the queue
uploads, previews  a network that is sent, and how it would be read
edits              a change to a stored network
"""
