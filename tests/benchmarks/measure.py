"""Running a command, and measuring its time and memory."""

import os
import subprocess
import time


def measure(command, log):
    """Return the wall seconds, and the peak resident MB of its largest process."""
    started = time.perf_counter()
    with open(log, "w") as stream:
        process = subprocess.Popen(list(map(str, command)), stdout=stream, stderr=stream)
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{command[0]} failed:\n{log.read_text()[-2000:]}")
    return time.perf_counter() - started, usage.ru_maxrss / 1024
