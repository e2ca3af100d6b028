import subprocess
import sys


def loaded_by(*words):
    """The modules that the command with these arguments imports."""
    command = [sys.executable, "-X", "importtime", "-m", "pinfold", *words]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    return {line.rpartition("|")[2].strip() for line in log.splitlines()}
