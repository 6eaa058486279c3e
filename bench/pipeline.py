"""The baseline of bench/pipeline.ts: the plain NumPy and SciPy script that a researcher would otherwise write.

    python3 bench/pipeline.py FOLDER

It takes every 12-lead, 500 Hz, format 16 record under the folder, finds rough marks on the median beat, and computes
the autocorrelation map's measures and the vulnerability indices. It checks nothing, tests nothing and writes no file.
"""

import sys
from pathlib import Path

import numpy as np
from scipy import signal

RATE_HZ = 500
STEP_MS = 1000 / RATE_HZ
QRS_BAND = signal.butter(2, [8, 25], "bandpass", fs=RATE_HZ, output="sos")
WANDER = signal.butter(2, 0.3, "highpass", fs=RATE_HZ, output="sos")
# VR, VL and VF from leads I and II.
LIMBS = np.array([[-1, -1], [2, -1], [-1, 2]]) / 3
LEAD_IN = 150


def read_potentials(path):
    leads = np.fromfile(path, dtype="<i2").reshape(-1, 12).T / 1000
    return np.concatenate([LIMBS @ leads[:2], leads[6:]])


def find_peaks(potentials):
    power = np.square(signal.sosfiltfilt(QRS_BAND, potentials)).sum(axis=0)
    smooth = np.convolve(power, np.hanning(41), mode="same")
    return signal.find_peaks(smooth, height=np.percentile(smooth, 99) / 5, distance=130)[0]


def median_beat(potentials, peaks):
    level = signal.sosfiltfilt(WANDER, potentials)
    lead_out = min(330, int(0.72 * np.median(np.diff(peaks))))
    whole = peaks[(peaks >= LEAD_IN) & (peaks + lead_out <= level.shape[1])]
    beats = np.stack([level[:, peak - LEAD_IN : peak + lead_out] for peak in whole])
    return np.median(beats - beats.mean(axis=2, keepdims=True), axis=0)


def qrs_edges(beat):
    """Where the spatial velocity stays under 5% of its peak for five samples."""
    velocity = np.linalg.norm(signal.savgol_filter(beat, 9, 2, deriv=1), axis=0)
    limit = velocity[LEAD_IN - 40 : LEAD_IN + 40].max() / 20
    earlier, later = range(LEAD_IN - 5, LEAD_IN - 70, -1), range(LEAD_IN + 5, LEAD_IN + 80)
    onset = next((at for at in earlier if velocity[at - 4 : at + 1].max() <= limit), earlier.stop)
    offset = next((at for at in later if velocity[at : at + 5].max() <= 1.2 * limit), later.stop)
    return onset, offset


def t_offset(beat, qrs_offset):
    """The area method of Zhang et al. (2006), along the direction of the T wave's peak."""
    smooth = signal.savgol_filter(beat, 25, 2)
    first = qrs_offset + 30
    peak = first + np.square(smooth).sum(axis=0)[first : max(first + 5, beat.shape[1] - 25)].argmax()
    wave = smooth[:, peak] @ smooth
    areas = [wave[at - 64 : at].sum() - 64 * wave[at] for at in range(peak, min(peak + 90, len(wave)))]
    return peak + int(np.argmax(areas))


def maps_at(beat, positions):
    return np.stack([np.interp(positions, np.arange(beat.shape[1]), lead) for lead in beat], axis=1)


def integral_map(beat, start, end):
    maps = maps_at(beat, np.arange(start, end + 1))
    return STEP_MS * (maps.sum(axis=0) - (maps[0] + maps[-1]) / 2)


def acm_measures(beat, start, end):
    maps = maps_at(beat, np.linspace(start, end, 21))
    r = np.corrcoef(maps)
    r90, r80 = (100 * np.mean(r >= least) for least in (0.9, 0.8))
    by_area = ["unclassified", "III", "II", "I"][min(3, int(r90 // 25))]
    return r.mean(), r90, r80, "IV" if r.min() < 0 else by_area, maps.max(), maps.min()


def measure(path):
    potentials = read_potentials(path)
    peaks = find_peaks(potentials)
    beat = median_beat(potentials, peaks)
    onset, offset = qrs_edges(beat)
    beat -= beat[:, onset - 10 : onset - 2].mean(axis=1, keepdims=True)
    end = t_offset(beat, offset)
    rr_ms = STEP_MS * np.diff(peaks).mean()
    return integral_map(beat, onset, offset), integral_map(beat, offset, end), rr_ms, acm_measures(beat, offset, end)


def vulnerability_indices(qrs, stt):
    """For each subject: VI_min, VI_mean, VI_best, alpha and the number of acceptable controls."""
    qrst, energies = qrs + stt, np.einsum("ij,ij->i", stt, stt)
    rows = np.full((len(qrs), 5), np.nan)
    for subject, own in enumerate(qrst):
        remainder = own - qrs
        alpha = np.einsum("ij,ij->i", remainder, stt) / energies
        index = np.sqrt(np.mean(np.square(remainder - alpha[:, None] * stt), axis=1))
        is_acceptable = np.abs(alpha) <= 1
        is_acceptable[subject] = False
        if is_acceptable.any():
            index, alpha = index[is_acceptable], alpha[is_acceptable]
            nearest = np.abs(qrst[is_acceptable] - own).sum(axis=1).argmin()
            rows[subject] = index.min(), index.mean(), index[nearest], alpha[index.argmin()], len(index)
    return rows


if __name__ == "__main__":
    subjects = [measure(path) for path in sorted(Path(sys.argv[1]).rglob("*.dat"))]
    indices = vulnerability_indices(*(np.array([subject[part] for subject in subjects]) for part in (0, 1)))
    print(f"{len(subjects)} records, with a mean VI_min of {np.nanmean(indices[:, 0]):.2f} mV·ms", file=sys.stderr)
