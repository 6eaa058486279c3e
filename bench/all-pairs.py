"""The baseline of all-pairs.ts: blocked NumPy, with two matrix products and a few operations a pair.

    python3 all-pairs.py MAPS SUBJECTS POINTS

MAPS holds the QRS and ST-T map of each subject as doubles. It gives VI_min, VI_mean and the count, and is
spared the best match and any guard against cancellation.
"""
import json
import sys
import time

import numpy as np

subjects, points = int(sys.argv[2]), int(sys.argv[3])
maps = np.fromfile(sys.argv[1]).reshape(subjects, 2, points)


def indices(qrs, stt, rows, columns, reduce_rank, tests):
    qrst = qrs + stt
    if reduce_rank:
        values, vectors = np.linalg.eigh(qrs.T @ qrs + stt.T @ stt)
        basis = vectors[:, values > 1e-13 * values[-1]]
        qrs, stt, qrst = qrs @ basis, stt @ basis, qrst @ basis
    length = np.sqrt((stt * stt).sum(1))
    direction = stt / length[:, None]
    # An extra column folds the constant terms into the products.
    left = np.c_[qrst, np.ones(subjects), (qrst * qrst).sum(1)]
    to_along = np.c_[direction, -(qrs * direction).sum(1), np.zeros(subjects)]
    to_square = np.c_[-2 * qrs, (qrs * qrs).sum(1), np.ones(subjects)]
    limit = length**2
    least, total, count = np.full(tests, np.inf), np.zeros(tests), np.zeros(tests)
    for first in range(0, subjects, columns):
        block = slice(first, first + columns)
        for top in range(0, tests, rows):
            here = slice(top, min(tests, top + rows))
            along = left[here] @ to_along[block].T
            vi = left[here] @ to_square[block].T
            along *= along
            vi -= along
            accepted = along <= limit[block]
            own = np.arange(max(top, first), min(here.stop, first + columns))
            accepted[own - top, own - first] = False
            np.sqrt(np.abs(vi, out=vi), out=vi)
            vi *= accepted
            total[here] += vi.sum(1)
            count[here] += accepted.sum(1, dtype=np.int32)
            vi += ~accepted * 1e300
            least[here] = np.minimum(least[here], vi.min(1))
    scale = np.where(count > 0, points**-0.5, np.nan)
    return least * scale, total / np.maximum(count, 1) * scale, count


def timed(shape, reduce_rank, tests):
    start = time.process_time()
    result = indices(maps[:, 0], maps[:, 1], *shape, reduce_rank, tests)
    return time.process_time() - start, result


# The baseline gets the block shape that suits this machine best.
shapes = [(8, 4096), (32, 1024), (32, 4096), (128, 512), (128, 2048), (256, subjects)]
runs = []
for reduce_rank in (False, True) if points > 24 else (False,):
    shape = min(shapes, key=lambda shape: timed(shape, reduce_rank, min(subjects, 768))[0])
    seconds, (least, mean, count) = timed(shape, reduce_rank, subjects)
    runs.append(dict(reducesRank=reduce_rank, seconds=seconds, meanViMin=np.nanmean(least), pairs=count.sum()))
print(json.dumps(runs))
