"""Writes one small synthetic recording in every format, by tools that share no code with the readers.

    python3 test/formats/write-fixtures.py    (needs SciPy, pydicom and openpyxl)

Leads I, II and V1 have 60 samples at 500 Hz, and sample i of lead k is (37 i + 101 k) % 401 - 200 microvolts.
Each header holds a placeholder name and birth date, which no reader may pass on.
"""
import base64, binascii, datetime, os, struct, zlib
import numpy as np, openpyxl, pydicom, scipy.io
from pydicom.dataset import Dataset, FileMetaDataset

os.chdir(os.path.join(os.path.dirname(os.path.abspath(__file__)), "fixtures"))
LEADS, N, NAME = ["I", "II", "V1"], 60, "Surname"
uv = np.array([[(37 * i + 101 * k) % 401 - 200 for i in range(N)] for k in range(3)])
frames = lambda values, dtype="<i2": values.T.astype(dtype).tobytes()


def write(name, content):
    with open(name, "wb") as file:
        file.write(content if isinstance(content, bytes) else content.encode())


write("record.dat", frames(2 * uv + 10))
write("record.hea", f"record 3 500 {N} 10:00:00 01/06/2020\n" + "".join(
    f"record.dat 16 2000(10)/mV 16 0 {2 * x[0] + 10} {(2 * x + 10).sum()} 0 {lead}\n" for lead, x in zip(LEADS, uv)
) + f"# name: {NAME} born 17/03/1961\n# age: 59\n# sex: F\n")
write("segments.hea", f"segments/3 3 500 {2 * N + 5}\nrecord {N}\n~ 5\nrecord {N}\n")
word = lambda code, value: struct.pack("<H", code << 10 | value)
write("record.atr", word(28, 2) + word(63, 2) + b"(N" + word(1, 8) + word(59, 0) + struct.pack("<HH", 0, 30) + word(5, 5) + word(62, 1) + word(0, 0))


def edf(name, width, variant, onsets):
    pad = lambda values, size: b"".join(str(v).encode("latin1").ljust(size) for v in values)
    kind, top = ("BDF", 2**23) if width == 3 else ("EDF", 2**15)
    head = (b"\xffBIOSEMI" if width == 3 else b"0       ") + pad([f"X F 17-MAR-1961 {NAME}", "Startdate 01-JUN-2020 X X X"], 80)
    head += pad(["01.06.20", "10.00.00", 256 * 6], 8) + pad([kind + variant], 44) + pad([3, 0.04], 8) + pad([5], 4)
    head += pad(["ECG I", "ECG II", "ECG V1", "Resp", kind + " Annotations"], 16) + pad([""] * 5, 80)
    head += pad(["uV", "\xb5V", "mV", "uV", ""] + [-1000, -1000, -1, 0, -1] + [1000, 1000, 1, 1, 1], 8)
    head += pad([-1990] * 4 + [-top] + [2010] * 4 + [top - 1], 8) + pad([""] * 5, 80) + pad([20, 20, 20, 1, 6], 8) + pad([""] * 5, 32)
    for record, onset in enumerate(onsets):
        for value in [*(2 * uv[:, 20 * record : 20 * record + 20] + 10).flat, 0]:
            head += int(value).to_bytes(width, "little", signed=True)
        head += f"+{onset}\x14\x14".encode().ljust(6 * width, b"\0")
    write(name, head)


edf("plus.edf", 2, "+C", [0, 0.04, 0.08])
edf("plus.bdf", 3, "+C", [0, 0.04, 0.08])
edf("gaps.edf", 2, "+D", [0.5, 0.54, 0.6])

head = struct.pack("<4ih40s40s20s14h", 0, N, 522, 522, 1, b"", NAME.encode(), b"", 2, 0, 17, 3, 1961, 1, 6, 2020, 1, 6, 2020, 10, 0, 0)
head += struct.pack("<38h40sh", 3, 5, 6, 11, *[-9] * 9, *[1] * 12, *[500] * 3, *[-9] * 9, 0, b"", 500).ljust(512 - len(head), b"\0")
write("holter.ecg", b"ISHNE1.0" + struct.pack("<H", binascii.crc_hqx(head, 0xFFFF)) + head + frames(2 * uv))
write("holter.ann", b"ANN  1.0\0\0" + head + struct.pack("<I" + "2sH" * 3, 4, b"N ", 6, b"X ", 20, b"V ", 15))

fids = np.array([[(2, 11), (4, 21), (5, 30), (7, 51)]], dtype=[("type", "O"), ("value", "O")])
ts = dict(potvals=uv.astype(float), unit="uV", samplefrequency=500, leadinfo=[0, 1, 0], fids=fids, label=NAME)
scipy.io.savemat("ts.mat", {"ts": ts})
scipy.io.savemat("compressed.mat", dict(ecg=uv.T.astype("i2"), Fs=500, units="µV", labels=np.array(LEADS, dtype="O")), do_compression=True)
scipy.io.savemat("version-4.mat", dict(val=uv.astype("i2")), format="4")


def item(**fields):
    dataset = Dataset()
    for key, value in fields.items():
        setattr(dataset, key, value)
    return dataset


def dicom(name, syntax):
    channels = [item(ChannelSourceSequence=[item(CodeValue=f"5.6.3-9-{k}")], ChannelSensitivity=0.25, ChannelSensitivityCorrectionFactor=2,
                     ChannelBaseline=-5, ChannelSensitivityUnitsSequence=[item(CodeValue="uV")]) for k in (1, 2, 3)]
    group = item(WaveformOriginality="ORIGINAL", NumberOfWaveformChannels=3, NumberOfWaveformSamples=N, SamplingFrequency=500,
                 ChannelDefinitionSequence=channels, WaveformBitsAllocated=16, WaveformSampleInterpretation="SS")
    group.add_new(0x54001010, "OW", frames(2 * uv + 10, "<i2" if syntax.is_little_endian else ">i2"))
    dataset = item(SOPClassUID="1.2.840.10008.5.1.4.1.1.9.1.1", SOPInstanceUID="1.2", StudyDate="20200601", PatientName=NAME,
                   PatientBirthDate="19610317", PatientSex="F", WaveformSequence=[group])
    dataset.file_meta = FileMetaDataset()
    dataset.file_meta.TransferSyntaxUID = syntax
    dataset.is_little_endian, dataset.is_implicit_VR = syntax.is_little_endian, syntax.is_implicit_VR
    dataset.save_as(name, write_like_original=False)


dicom("explicit.dcm", pydicom.uid.ExplicitVRLittleEndian)
dicom("implicit.dcm", pydicom.uid.ImplicitVRLittleEndian)
dicom("big-endian.dcm", pydicom.uid.ExplicitVRBigEndian)
dicom("deflated.dcm", pydicom.uid.DeflatedExplicitVRLittleEndian)


def nest(path, content):
    for tag in reversed(path.split("/")):
        content = f"<{tag}>{content}</{tag}>"
    return content


tags = lambda **fields: "".join(nest(key, value) for key, value in fields.items())
sequence = lambda code, value: nest("component/sequence", f'<code code="{code}"/>' + nest("value", value)) + "\n"
write("aecg.xml", nest("AnnotatedECG", nest("effectiveTime", '<center value="20200601"/>') + nest(
    "componentOf/timepointEvent/componentOf/subjectAssignment/subject/trialSubject/subjectDemographicPerson",
    tags(name=NAME) + '<administrativeGenderCode code="F"/><birthTime value="19610317"/>',
) + nest("component/series", '<code code="RHYTHM"/>\n' + nest("component/sequenceSet", sequence("TIME_RELATIVE", '<increment value="0.002" unit="s"/>') + "".join(
    sequence(f"MDC_ECG_LEAD_{lead}", '<origin value="-0.005" unit="mV"/><scale value="0.5" unit="uV"/>' + tags(digits=" ".join(map(str, 2 * x + 10))))
    for lead, x in zip(LEADS, uv))))))
write("muse.xml", '<?xml version="1.0" encoding="ISO-8859-1"?>\n<!DOCTYPE RestingECG SYSTEM "restecg.dtd">\n' + nest("RestingECG", tags(
    PatientDemographics=tags(PatientAge=59, AgeUnits="YEARS", DateofBirth="03-17-1961", Gender="FEMALE", PatientLastName=NAME),
    Waveform=tags(WaveformType="Rhythm", SampleBase=50, SampleExponent=1) + "".join("\n" + tags(LeadData=tags(
        LeadSampleCountTotal=N, LeadAmplitudeUnitsPerBit="0,5", LeadAmplitudeUnits="MICROVOLTS", LeadID=lead,
        LeadDataCRC32=zlib.crc32(frames(2 * x)), WaveFormData=base64.b64encode(frames(2 * x)).decode())) for lead, x in zip(LEADS, uv)))))

header = ["time_ms"] + [f"{lead} (mV)" for lead in LEADS]
rows = [[2 * i, *(uv[:, i] / 1000).tolist()] for i in range(N)]
write("signal.csv", "".join(",".join(map(str, row)) + "\n" for row in [header] + rows))
book = openpyxl.Workbook()
for row in [header] + rows:
    book.active.append(row)
book.save("signal.xlsx")

book = openpyxl.Workbook()
book.active.title = "Notes"
book.active.append(["Synthetic subjects"])
sheet = book.create_sheet("Subjects")
for row in [["Title"], [], ["ID", "Age", "Site", "Seen", "Paced"], [7, 41.5, "Žilina & <B>", datetime.date(2020, 6, 1), True], ["008", ">89", None, None, False]]:
    sheet.append(row)
sheet["A4"].number_format = "000"
book.save("subjects.xlsx")
