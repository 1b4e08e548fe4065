"""Orders the members of overlapping sets along a line, so that each lies close to the sets it belongs to.

Customers are counted by the services that they use, so their number does not matter. With a path as its
argument, this also saves the picture.
"""

import sys
from pathlib import Path

import iqp

customers = {
    ("mobile",): 410_000,
    ("broadband",): 150_000,
    ("tv",): 30_000,
    ("mobile", "broadband"): 220_000,
    ("broadband", "tv"): 180_000,
    ("broadband", "landline"): 90_000,
    ("mobile", "broadband", "tv"): 120_000,
}

result = iqp.arrange(customers)
print(result.status, "total length", result.objective)
for entry in result.order:
    print(f"{entry.count:9,} with {' & '.join(entry.hubs)}" if isinstance(entry, iqp.Run) else entry.upper())
if len(sys.argv) > 1:
    Path(sys.argv[1]).write_text(result.svg, encoding="utf-8")
