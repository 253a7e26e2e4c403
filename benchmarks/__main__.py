"""`python -m benchmarks [NAME ...]` runs them all, or those named. Each has a fresh process."""

import subprocess
import sys

NAMES = (
    "live",
    "continuous",
    "scaling",
    "vectors",
    "shortcuts",
    "profile",
    "fisheries",
    "rules",
    "search",
    "refpoints",
    "jobs",
    "meeting",
    "limits",
    "imports",
    "production",
)
ONE = """
from benchmarks.harness import stolen_time
from benchmarks.{} import main
with stolen_time():
    main()
"""

if __name__ == "__main__":
    if set(chosen := sys.argv[1:] or NAMES) - set(NAMES):
        sys.exit(f"Choose from: {', '.join(NAMES)}")
    failed = []
    for name in chosen:
        print(f"\n== {name}", flush=True)
        if subprocess.run([sys.executable, "-c", ONE.format(name)], check=False).returncode:
            failed.append(name)
    sys.exit(f"These did not run to their end: {', '.join(failed)}" if failed else 0)
