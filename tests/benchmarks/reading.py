"""Times the bids reader on the 36-category award: `python -m tests.benchmarks.reading`."""

import random
import resource
import time

from auction.award_file import parse_award
from auction.examples import example_text
from auction.sheets import read_bids, write_csv, write_xlsx
from frontend.cli.output import print_table

FILES = [("CSV", write_csv, 7_000), ("Excel", write_xlsx, 7_000), ("CSV", write_csv, 500_000)]


def bids(count, categories):
    chance = random.Random(1)
    for number in range(count):
        package = [0] * categories
        for category in chance.sample(range(categories), 5):
            package[category] = chance.randint(1, 3)
        yield [f"Bidder {number % 1_000}", chance.randrange(10**9), *package]


def main():
    award = parse_award(example_text("digital-dividend"))
    ids = award.spectrum.ids
    results = []
    for kind, write, count in FILES:
        data = write(["bidder", "amount", *ids], bids(count, len(ids)))
        began = time.process_time()
        read = len(read_bids(data, kind, award))
        seconds = time.process_time() - began
        results.append([kind, read, f"{seconds:.2f}", resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024])
    print_table(["File", "Bids", "Processor seconds", "Peak MB so far"], results, right=[2])


if __name__ == "__main__":
    main()
