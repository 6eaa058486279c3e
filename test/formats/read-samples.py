"""Reads the public format samples with other tools, and stores a fingerprint of each lead in mV.

    python3 test/formats/read-samples.py ../shared/data/formats    (needs SciPy and pydicom)
"""
import base64, json, os, struct, sys, xml.etree.ElementTree as ET
import numpy as np, pydicom, scipy.io

target = os.path.join(os.path.dirname(os.path.abspath(__file__)), "fixtures", "samples.json")
os.chdir(sys.argv[1])
found = {}


def keep(path, rate, leads):
    # The last figure changes if any sample is wrong or out of place.
    found[path] = dict(rateHz=rate, leads=[[len(x), *(float(f"{v:.12g}") for v in (x.min(), x.max(), x @ np.sin(np.arange(len(x)))))] for x in leads])


for name in ["E07500", "HR06000", "JS20000"]:
    keep(f"challenge-mat/{name}.hea", 500, scipy.io.loadmat(f"challenge-mat/{name}.mat")["val"] / 1000)

dataset = pydicom.dcmread("dicom/waveform_ecg.dcm")
keep("dicom/waveform_ecg.dcm", float(dataset.WaveformSequence[0].SamplingFrequency), dataset.waveform_array(0).T / 1000)

values = ET.parse("aecg/Example aECG.xml").findall("{*}component/{*}series/{*}component/{*}sequenceSet/{*}component/{*}sequence/{*}value")
number = lambda value, tag: float(value.find("{*}" + tag).get("value"))
keep("aecg/Example aECG.xml", 1 / number(values[0], "increment"),
     [(np.array(v.findtext("{*}digits").split(), float) * number(v, "scale") + number(v, "origin")) / 1000 for v in values[1:]])

for path in ["muse/example1.xml", "muse/example2.xml"]:
    rhythm = ET.parse(path).find("Waveform[WaveformType='Rhythm']")
    keep(path, float(rhythm.findtext("SampleBase")), [
        np.frombuffer(base64.b64decode(lead.findtext("WaveFormData")), "<i2") * float(lead.findtext("LeadAmplitudeUnitsPerBit")) / 1000
        for lead in rhythm.findall("LeadData")])

data = open("ishne/ECG_P28.01.ecg", "rb").read()
(offset,), (rate,), steps = (struct.unpack_from(*field) for field in [("<i", data, 22), ("<h", data, 272), ("<12h", data, 206)])
keep("ishne/ECG_P28.01.ecg", rate, (np.frombuffer(data, "<i2", offset=offset).reshape(-1, 12) * np.array(steps) / 1e6).T)

# The BDF's five signals have five rates, so the slower ones are interpolated to the first's.
data = open("edf/test_generator.bdf", "rb").read()
counts = [int(data[256 + 216 * 6 + 8 * i :][:8]) for i in range(6)]
digital = np.array([int.from_bytes(data[i : i + 3], "little", signed=True) for i in range(1792, len(data), 3)]).reshape(30, -1)
stored = [np.interp(x.ravel(), [-(2**23), 2**23 - 1], [-3, 3]) for x in np.split(digital, np.cumsum(counts), axis=1)[:5]]
keep("edf/test_generator.bdf", counts[0], [np.interp(np.arange(30 * counts[0]) * n / counts[0], np.arange(len(x)), x) for x, n in zip(stored, counts)])

load = lambda name: scipy.io.loadmat(f"mat/{name}.mat", squeeze_me=True, struct_as_record=False)
keep("mat/Run0066-b1-cs.mat", 1000, load("Run0066-b1-cs")["ts"].potvals)
keep("mat/cool1-atdr-run1.mat", 1000, load("cool1-atdr-run1")["onerun"].potvals / 1000)
keep("mat/sampleData.mat", 2048, load("sampleData")["interpInputs"].bspBeat)
for path in [path for path in found if path.startswith("mat/")]:
    # Hundreds of leads are folded into one fingerprint, weighted by their order.
    leads = np.array(found[path]["leads"])
    found[path].update(leadCount=len(leads), leads=None, folded=(np.arange(1, len(leads) + 1) @ leads).tolist())

json.dump(found, open(target, "w"))
