"""A running Pinfold service, from Python. It needs none of the server's packages."""
