"""Counts the test cases in Meson builds' logs. A program that ran no case counts as a failure."""

import json
import re
import sys
from pathlib import Path

DOCTEST = re.compile(r"test cases: *\d+ \| *(\d+) passed \| *(\d+) failed")
UNITTEST = re.compile(r"^Ran (\d+) test", re.MULTILINE)


def count(output: str, succeeded: bool) -> tuple[int, int]:
    """One program's passed and failed cases."""
    if found := DOCTEST.search(output):
        passed, failed = int(found[1]), int(found[2])
    elif succeeded:
        passed, failed = int(found[1]) if (found := UNITTEST.search(output)) else 1, 0
    else:
        passed, failed = 0, 1
    return passed, failed if succeeded and passed > 0 else max(failed, 1)


def main(builds: list[str]) -> int:
    logs = [Path(build, "meson-logs", "testlog.json") for build in builds]
    runs = [json.loads(line) for log in logs for line in log.read_text().splitlines()]
    counts = [count(run["stdout"] + run.get("stderr", ""), run["result"] == "OK") for run in runs]
    passed, failed = sum(pair[0] for pair in counts), sum(pair[1] for pair in counts)
    print(f"{passed} passed, {failed} failed")
    return 0 if passed > 0 and failed == 0 else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
