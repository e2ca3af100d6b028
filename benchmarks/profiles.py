"""Where the time of the two hardest rows goes. Run ``python -m benchmarks.profiles``."""

import cProfile
import math
import pstats
from collections import Counter
from collections.abc import Callable

from benchmarks import scale, steady
from pinfold.numerics import fixed_point

PARTS = {  # by a word in a function's file or name; the first that matches counts
    "SciPy: strong components": "strong_components",  # compiled, so our wrapper gets its time
    "SciPy: products with a vector": "matvec",
    "SciPy: building and slicing matrices": "scipy",
    "NumPy's functions": "numpy",
    "Pinfold's own lines, with the array arithmetic in them": "pinfold",
    "All else": "",
}


def seconds_by_part(work: Callable[[], object], repeats: int) -> Counter[str]:
    """Of the quickest run."""
    runs = []
    for _ in range(repeats):
        with cProfile.Profile() as profile:
            work()
        runs.append(Counter[str]())
        for name, function in pstats.Stats(profile).stats.items():
            place = " ".join(map(str, name)).rpartition("site-packages")[2]
            runs[-1][next(part for part, word in PARTS.items() if word in place)] += function[2]
    return min(runs, key=Counter.total)


def main() -> None:
    fixed_point.WORTH_A_THREAD = math.inf  # or the profile would miss the proof's own solve
    columns = {
        "Unbalanced random": seconds_by_part(steady.ours("unbalanced random"), 5),
        "Whole job, 100,000 nodes": seconds_by_part(scale.whole_job(100_000), 5),
        "1,000,000 nodes": seconds_by_part(scale.whole_job(1_000_000), 2),
    }
    print(f"| Seconds in | {' | '.join(columns)} |\n" + "|---" * (len(columns) + 1) + "|")
    for part in PARTS:
        print(f"| {part} | {' | '.join(f'{each[part]:.2f}' for each in columns.values())} |")


if __name__ == "__main__":
    main()
