"""Each solver, in its own process, gives its seconds to read and solve, and its worst error."""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

MOST_SECONDS = 120


def run(command):
    began = time.perf_counter()
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=MOST_SECONDS)
    return time.perf_counter() - began, done.stdout


def fullnt(path, method):
    report = json.loads(
        run([sys.executable, "-m", "fullnt_gui", "solve", path, "--json", "--method", method])[1]
    )
    return report["seconds"], max(map(abs, report["dimacs"]))


def csdp(path):
    seconds, output = run(["csdp", path])
    errors = re.search(r"DIMACS error measures: (.*)", output)[1].split()
    return seconds, max(abs(float(error)) for error in errors)


def sdpa(path, threads=None, with_errors=True):
    """The errors need a second run, which is not timed."""
    with tempfile.TemporaryDirectory() as folder:
        parameters = Path(folder) / "param.sdpa"  # its defaults, without printing the matrices
        values = "100 1e-7 1e2 2.0 -1e5 1e5 0.1 0.2 0.9 1e-7 NOPRINT NOPRINT NOPRINT %+10.16e"
        parameters.write_text("\n".join(values.split()) + "\n", encoding="utf-8")
        command = ["sdpa", "-ds", path, "-o", Path(folder) / "out", "-p", parameters]
        command += ["-numThreads", str(threads or os.cpu_count())]
        seconds, output = run(command)
        if not with_errors:
            assert re.search(r"phase.value += pd(OPT|FEAS)", output)
            return seconds, None
        output = run([*command, "-dimacs"])[1]
    return seconds, max(abs(float(error)) for error in re.findall(r"err\d = +(\S+)", output))
