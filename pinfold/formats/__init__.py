"""Files to networks, and back. The command, the library and the upload all read through here."""
