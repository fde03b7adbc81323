"""usage: changes_regain.py SIGNALS.npy WINDOW STEPS.npy

Fits regain's time-varying graphical lasso to windows of so many rows. For each of a few penalties it saves
the steps between neighbouring windows in the size of each pair's partial correlation.
"""

import sys

import numpy as np
from regain.covariance import TimeGraphicalLasso

# On the links and on their steps, as shares of a window's rows.
PENALTIES = [(0.02, 0.1), (0.02, 0.3), (0.05, 0.15)]

signals, window = np.load(sys.argv[1]), int(sys.argv[2])
signals = (signals - signals.mean(0)) / signals.std(0)
steps = []
for links, changes in PENALTIES:
    lasso = TimeGraphicalLasso(alpha=links * window, beta=changes * window, psi="l1", rho=window, max_iter=60,
                               compute_objective=False)
    precisions = lasso.fit(signals, np.arange(len(signals)) // window).precision_
    scales = np.sqrt(np.einsum("tii->ti", precisions))
    steps.append(np.diff(np.abs(precisions) / scales[:, :, None] / scales[:, None, :], axis=0))
np.save(sys.argv[3], steps)
