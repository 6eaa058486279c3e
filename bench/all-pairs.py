"""The baseline of all-pairs.ts: blocked NumPy, with two matrix products and a few operations a pair.

    python3 all-pairs.py MAPS SUBJECTS POINTS THREADS

MAPS holds the QRS and ST-T map of each subject as doubles. The script first finds the block shape and the kind of
pool that are fastest on this machine. Then it answers each line of input, "full" or "reduced", with a timed run.
It gives VI_min, VI_mean and the count, and is spared the best match and any guard against cancellation.
"""
import os

# The pools below use every core. BLAS's own threads would share out the products, but none of the other operations.
for library in ("OPENBLAS", "OMP", "MKL"):
    os.environ[f"{library}_NUM_THREADS"] = "1"

import json
import multiprocessing
import sys
import time
from multiprocessing.pool import ThreadPool

import numpy as np

subjects, points, threads = map(int, sys.argv[2:5])
maps = np.fromfile(sys.argv[1]).reshape(subjects, 2, points)
operands = None


def prepare(reduce_rank):
    """Extra columns fold the constant terms into the products."""
    global operands
    both = maps.reshape(-1, points)
    if reduce_rank:
        values, vectors = np.linalg.eigh(both.T @ both)
        both = both @ vectors[:, values > 1e-13 * values[-1]]
    qrs, stt = both[0::2], both[1::2]
    qrst = qrs + stt
    limit = (stt * stt).sum(1)
    direction = stt / np.sqrt(limit)[:, None]
    operands = (
        np.c_[qrst, np.ones(subjects), (qrst * qrst).sum(1)],
        np.c_[direction, -(qrs * direction).sum(1), np.zeros(subjects)],
        np.c_[-2 * qrs, (qrs * qrs).sum(1), np.ones(subjects)],
        limit,
    )


def score(start, stop, rows, columns):
    """The least index, the sum and the count of a range of tests. Blocks reuse three buffers, which stay in cache."""
    left, to_along, to_square, limit = operands
    least, total, count = np.full(stop - start, np.inf), np.zeros(stop - start), np.zeros(stop - start)
    buffers = np.empty(rows * columns), np.empty(rows * columns), np.empty(rows * columns, bool)
    with np.errstate(all="ignore"):
        for first in range(0, subjects, columns):
            last = min(subjects, first + columns)
            alongs, squares = to_along[first:last].T.copy(), to_square[first:last].T.copy()
            limits, ones = np.tile(limit[first:last], (rows, 1)), np.ones(last - first)
            height = 0
            for top in range(start, stop, rows):
                tests = left[top : min(stop, top + rows)]
                if len(tests) != height:
                    height = len(tests)
                    along, vi, accepted = (b[: height * len(ones)].reshape(height, -1) for b in buffers)
                here = slice(top - start, top - start + height)
                np.dot(tests, alongs, out=along)
                np.square(along, out=along)
                np.less_equal(along, limits[:height], out=accepted)
                np.dot(tests, squares, out=vi)
                vi -= along
                if top < last and first < top + height:
                    own = np.arange(max(top, first), min(top + height, last))
                    accepted[own - top, own - first] = False
                np.sqrt(np.abs(vi, out=vi), out=vi)
                # As weights of 0 and 1, the decisions let BLAS do the sums, and a division hide rejected pairs.
                weights = along
                np.copyto(weights, accepted)
                total[here] += (vi[:, None, :] @ weights[:, :, None]).ravel()
                count[here] += weights @ ones
                vi /= weights
                np.fmin(least[here], np.fmin.reduce(vi, axis=1), out=least[here])
    return least, total, count


def in_pool(make_pool, shape, tests):
    edges = np.linspace(0, tests, min(4 * threads, max(threads, tests // 2048)) + 1).astype(int)
    with make_pool(threads) as pool:
        parts = pool.starmap(score, [(*span, *shape) for span in zip(edges, edges[1:])], chunksize=1)
    return map(np.concatenate, zip(*parts))


def seconds_for(clock, work, *arguments):
    start = clock()
    work(*arguments)
    return clock() - start


pools = {"threads": ThreadPool}
if "fork" in multiprocessing.get_all_start_methods():
    pools["processes"] = multiprocessing.get_context("fork").Pool
shapes = [(16, 1024), (32, 512), (64, 256), (32, 1024), (64, 512), (128, 512), (64, 2048), (256, 1024)]


def tune(reduce_rank):
    """The fastest kind of pool and block shape. Threads also try large blocks, with which they wait less."""
    prepare(reduce_rank)
    tests = min(subjects, 256)
    shape = min(2 * shapes, key=lambda shape: seconds_for(time.process_time, score, 0, tests, *shape))
    trials = [(kind, shape) for kind in pools] + [("threads", shapes[-1])]
    tests = min(subjects, 1024 * threads)
    return min(trials, key=lambda trial: seconds_for(time.perf_counter, in_pool, pools[trial[0]], trial[1], tests))


tuned = {}
for line in sys.stdin:
    reduce_rank = line.strip() == "reduced"
    kind, shape = tuned[reduce_rank] = tuned.get(reduce_rank) or tune(reduce_rank)
    start, cpu = time.perf_counter(), sum(os.times()[:4])
    prepare(reduce_rank)
    least, total, count = in_pool(pools[kind], shape, subjects)
    some = count > 0
    vi_min, vi_mean = least[some] / points**0.5, total[some] / count[some] / points**0.5
    times = dict(seconds=time.perf_counter() - start, cpuSeconds=sum(os.times()[:4]) - cpu)
    method = f"NumPy {np.__version__}, {kind}, blocks of {shape[0]} × {shape[1]}"
    print(json.dumps(dict(times, method=method, totals=[vi_min.sum(), vi_mean.sum(), count.sum()])), flush=True)
