"""The answers that differ between two outputs of the `verdicts` benchmark."""

import json
from pathlib import Path

from tests.benchmarks.table import print_header, print_row


def answers_in(path):
    lines = Path(path).read_text(encoding="utf-8").splitlines()
    return {(each["name"], each["method"]): each for each in map(json.loads, lines)}


def summary(answer):
    """Return what a user sees of an answer, with its objective to five digits."""
    words = [answer.get("cvxpy") or answer["status"]]
    if (objective := answer.get("objective")) is not None:
        words.append(f"{round(objective, 5) + 0.0:.5g}")
    lower, upper = answer.get("bounds", (None, None))
    words += ["lower"] * (lower is not None) + ["upper"] * (upper is not None)
    words += ["alarm"] * answer.get("alarm", False) + answer.get("findings", [])
    return " ".join(words)


def main(before, after):
    old, new = answers_in(before), answers_in(after)
    print_header("problem", "method", "truth", "before", "after")
    changed = [key for key in new if key in old and summary(old[key]) != summary(new[key])]
    for key in changed:
        print_row(*key, new[key].get("truth"), summary(old[key]), summary(new[key]))
    print(f"\n{len(changed)} of {len(new)} answers differ.")
