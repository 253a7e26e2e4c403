"""Uses the hcrlab that is installed beside this Python, as a new user would."""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path

HCRLAB = Path(sys.executable).with_name("hcrlab")


def fetch(url: str, body: object = None) -> bytes:
    content = None if body is None else json.dumps(body).encode()
    request = urllib.request.Request(url, content, {"Content-Type": "application/json"})
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=60) as response:
        return bytes(response.read())


with tempfile.TemporaryDirectory() as data:
    env = os.environ | {"HCRLAB_DATA_DIR": data}
    printed = json.loads(subprocess.check_output([HCRLAB, "run", "trl", "--json"], env=env))
    command = [str(HCRLAB), "serve", "--port", "0", "--no-browser"]
    with subprocess.Popen(command, env=env, stdout=subprocess.PIPE, text=True) as server:
        try:
            url = next(filter(None, (re.search(r"(http://\S+)/ ", line) for line in server.stdout or [])))[1]
            assets = re.findall(r'"(/assets/[^"]+)"', (fetch(f"{url}/") + fetch(f"{url}/docs")).decode())
            assert len(assets) >= 4, assets
            assert all(fetch(url + path) for path in [*assets, "/plotly.min.js"])
            assert b"<h1" in fetch(f"{url}/manual/docs/concepts.md")
            served = json.loads(fetch(f"{url}/api/v1/evaluate", {"fishery": "trl"}))
            assert served["statistics"] == printed["rules"][0]["statistics"]
            job = f"{url}/api/v1/jobs/{json.loads(fetch(f'{url}/api/v1/jobs', {'fishery': 'trl'}))['id']}"
            deadline = time.monotonic() + 120
            while json.loads(fetch(job))["status"] != "done" and time.monotonic() < deadline:
                time.sleep(0.2)
            assert json.loads(fetch(f"{job}/results")) == printed
            assert b"Average catch" in fetch(f"{job}/table.html")
            subprocess.run([HCRLAB.with_name("hcrlab-worker"), "--help"], check=True, capture_output=True)
        finally:
            server.terminate()
