"""What is sent to the service. It reads an upload to refuse a bad one; a worker, to store it."""

import json
from collections.abc import Mapping
from typing import Any

from pinfold.formats.detection import parse_network
from pinfold.formats.records import EdgeRecords
from pinfold.network.network import Network
from pinfold.network.reading import Reading
from pinfold.support.errors import InputError, quoted

# A key of a Neo4j index holds about 8 kB, and a character takes up to 4 bytes.
LONGEST_ID = 1_000


def read_upload(upload: bytes, options: Mapping[str, Any]) -> Network:
    """Read a file or, if ``records`` is set, a JSON object with `edges` and `nodes`."""
    reading = Reading.parse({name: options[name] for name in Reading.model_fields & options.keys()})
    if options.get("records"):
        network = EdgeRecords.parse(json.loads(upload)).to_network(reading)
    else:
        network = parse_network(upload, reading, options.get("file_name", ""))
    if len(longest := max(network.ids, key=len)) > LONGEST_ID:
        raise InputError(f"the id {quoted(longest)} is too long; the limit is {LONGEST_ID:,}")
    return network
