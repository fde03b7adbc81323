"""The generator of jobs/hunt.toml: a graph, a mechanism on it, and flaws, with strengths drawn at random."""
from typing import Any

import numpy as np
from flaws import DRIVES, FAULTS
from graphs import SHAPES, weighted
from mechanisms import MECHANISMS


def draw(nodes: int, samples: int, seed: int, mechanism: str, flaw: str) -> tuple[Any, Any]:
    # The runner gives every number of rows the same seed, and the hunt wants another world for each.
    random = np.random.default_rng([seed, nodes, samples])
    shape = SHAPES[random.integers(len(SHAPES))]
    edges = round(nodes * min(random.uniform(0.7, 2.5), (nodes - 1) / 5))
    links = weighted(random, shape(random, nodes, edges))
    if mechanism == "no-graph":
        mechanism, links = random.choice(list(MECHANISMS)), 0 * links
    flaws = {"none": [], "three": list(random.choice([*DRIVES, *FAULTS], 3, replace=False))}.get(flaw, [flaw])
    print(f"{mechanism} on {np.count_nonzero(links) // 2} edges ({shape.__name__}), with flaws:", *flaws)

    drive = np.zeros((samples, nodes))
    for name in flaws:
        if name not in FAULTS:
            drive += DRIVES[name](random, samples, nodes)
    table = MECHANISMS[mechanism](random, links, drive).astype(float)
    for name, fault in FAULTS.items():
        if name in flaws:
            table = fault(random, table)
    order = random.permutation(nodes)
    return table[:, order], links[np.ix_(order, order)]
