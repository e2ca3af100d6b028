"""The HTTP service. It checks requests and asks Neo4j; all numerical work goes to the workers."""
