"""Tables with a known precision matrix, for the tests of studies."""

import csv

import numpy as np

NAMES = ["a", "b", "<b>c</b>", "=d", "e", "f", "g", "h"]
CHAIN = {(k, k + 1): 0.35 for k in range(7)}


def draw(random, rows, partials=None, memory=0):
    precision = np.eye(len(NAMES))
    for (i, j), partial in (partials or {}).items():
        precision[i, j] = precision[j, i] = -partial
    noise = random.normal(size=(rows, len(NAMES)))
    for t in range(1, rows if memory else 0):
        noise[t] = memory * noise[t - 1] + np.sqrt(1 - memory**2) * noise[t]
    return noise @ np.linalg.cholesky(np.linalg.inv(precision)).T


def in_own_units(random, rows):
    return 5 * random.normal(size=rows.shape[1]) + rows * np.exp(random.normal(size=rows.shape[1]))


def write(figlearn, name, rows, **columns):
    with open(figlearn.folder / name, "w", newline="") as file:
        lines = [[*(column[t] for column in columns.values()), *("" if np.isnan(x) else x for x in row)]
                 for t, row in enumerate(rows)]
        csv.writer(file).writerows([[*columns, *NAMES], *lines])
    return name


def read(figlearn, name):
    with open(figlearn.folder / name, newline="") as file:
        return list(csv.DictReader(file))


def pair_of(line):
    return tuple(NAMES.index(line[end].lstrip("'")) for end in ("source", "target"))


def learn(figlearn, *arguments):
    done = figlearn("learn", *arguments, "-o", "m.h5", "--edges", "e.csv", "--folds", 1, "--force")
    return {pair_of(line): line for line in read(figlearn, "e.csv")}, done


def write_subjects(figlearn, random, kinds, partials, rows=100, **columns):
    files = [write(figlearn, f"s{k}.v1.csv", in_own_units(random, draw(random, rows, CHAIN | own)))
             for k, own in enumerate(partials)]
    lines = [[f"s{k}.v1", kind, *(column[k] for column in columns.values())] for k, kind in enumerate(kinds)]
    with open(figlearn.folder / "design.csv", "w", newline="") as file:
        csv.writer(file).writerows([["file", "kind", *columns], *reversed(lines)])
    return [*files, "--design", "design.csv"]
