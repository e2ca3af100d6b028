"""The same jobs, as one would script them without Pinfold."""
