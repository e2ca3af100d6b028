"""Fetch and run the whole stack on this computer, with no Docker, root or installed Java."""
