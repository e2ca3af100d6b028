"""Schemathesis finds no server error, and no answer that departs from the OpenAPI document."""

import os
import subprocess
import sys
from pathlib import Path

from tests.reference import random_case

CHECKS = [
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_headers_conformance",
    "response_schema_conformance",
]


def test_schemathesis(stack, api, tmp_path):
    stored = api.store_case(random_case(0))
    plan, _ = api.run(stored, "plan", budget=1)
    steady, _ = api.run(stored, "steady-state", plan=plan)
    run, _ = api.run(stored, "simulate", steps=2)
    examples = os.environ.get("PINFOLD_TEST_EXAMPLES", "10")

    def fuzz(job, *flags, more=""):
        """Real ids take the requests past their 404."""
        (tmp_path / "schemathesis.toml").write_text(
            f'[parameters]\n"path.network" = "{stored}"\n"path.job" = "{job}"\n{more}'
        )
        command = [Path(sys.executable).with_name("st"), "run", f"{stack.url}/openapi.json"]
        command += [f"--checks={','.join(CHECKS)}", f"--max-examples={examples}", "--seed=0"]
        command += ["--suppress-health-check=all", "--request-timeout=120", *flags]
        environment = os.environ | {"NO_PROXY": "127.0.0.1"}
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout + done.stderr
        print(done.stdout)

    try:
        fuzz(steady, "--phases=coverage,fuzzing", "--exclude-method=DELETE")
        fuzz(run, "--phases=fuzzing", "--include-method=GET", more='"query.node" = "a0"')
        fuzz(run, "--phases=fuzzing", "--include-method=DELETE")
    finally:
        api.http.delete(f"/v1/networks/{stored}")
