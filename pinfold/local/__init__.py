"""Fetch and run the whole stack on this computer, with no Docker, root or installed Java.

stack                 its parts, started and stopped as one
watch                 starting a part again
servers, jars         how Neo4j and Redis are set up; Neo4j's download
processes, leftovers  child processes, and those that a killed run left
demo                  the paper's experiment
errors                the stack's one error
"""
