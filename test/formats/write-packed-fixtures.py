"""Writes the recording of write-fixtures.py in the vendors' packed formats, in HDF5, NumPy and FLAC.

    python3 test/formats/write-packed-fixtures.py    (needs NumPy, h5py and the flac command)

Leads I, II and V1 have 60 samples at 500 Hz, and sample i of lead k is (37 i + 101 k) % 401 - 200 microvolts.
BioSig reads plain.scp and huffman.scp to the same values (save2gdf -CSV huffman.scp out.csv). It cannot read the
other two SCP-ECG files.
"""
import base64, binascii, os, struct, subprocess
import h5py, numpy as np

os.chdir(os.path.join(os.path.dirname(os.path.abspath(__file__)), "fixtures"))
LEADS, N, NAME = ["I", "II", "V1"], 60, "Surname"
formula = lambda leads, count: np.array([[(37 * i + 101 * k) % 401 - 200 for i in range(count)] for k in range(leads)])
uv = formula(3, N)
to_bytes = lambda bits: bytes(int(bits[at : at + 8].ljust(8, "0"), 2) for at in range(0, len(bits), 8))
twos = lambda value, size: format(int(value) & (2**size - 1), f"0{size}b")


def write(name, content):
    with open(name, "wb") as file:
        file.write(content if isinstance(content, bytes) else content.encode())


def xli(x):
    steps = [2 * x[i - 1] - x[i - 2] - x[i] for i in range(2, len(x))]
    words = np.array([x[0], x[1], *(step + 64 for step in steps[1:]), 64]).astype(">i2").tobytes()
    known, phrase, codes = {bytes([b]): b for b in range(256)}, b"", []
    for byte in words[0::2] + words[1::2]:
        if phrase + bytes([byte]) not in known:
            codes.append(known[phrase])
            known[phrase + bytes([byte])], phrase = len(known), b""
        phrase += bytes([byte])
    packed = to_bytes("".join(twos(code, 10) for code in [*codes, known[phrase], 1023]))
    return struct.pack("<ihh", len(packed), 1, steps[0]) + packed


# The strip ends in zeros and a pulse of 1 mV, as a recorder's does.
strip = np.hstack([2 * uv, np.tile([0] * 5 + [2000] * 10 + [0] * 5, (3, 1))])
write("philips.xml", f"""<restingecgdata><dataacquisition date="2020-06-01"/>
<patient><generalpatientdata><name><lastname>{NAME}</lastname></name><sex>Female</sex>
<age defaultage="50"><dateofbirth>1961-03-17</dateofbirth></age></generalpatientdata></patient>
<waveforms><parsedwaveforms dataencoding="Base64" compression="XLI" numberofleads="3" leadlabels="I II V1"
durationperchannel="160" samplespersecond="500" resolution="0.5" hipass="0.05"
>{base64.b64encode(b"".join(map(xli, strip))).decode()}</parsedwaveforms></waveforms></restingecgdata>""")

date = lambda tag, year, month, day: f"<{tag}><Day>{day}</Day><Month>{month}</Month><Year>{year}</Year></{tag}>\n"
write("cardiosoft.xml", '<?xml version="1.0" encoding="ISO8859-1" ?>\n<CardiologyXML>' + date("ObservationDateTime", 2020, 6, 1)
      + f"<PatientInfo><Name><FamilyName>{NAME}</FamilyName></Name>{date('BirthDateTime', 1961, 3, 17)}<Gender>FEMALE</Gender></PatientInfo>\n"
      + '<FilterSetting><HighPass units="Hz">0.01</HighPass></FilterSetting>\n<StripData><NumberOfLeads>3</NumberOfLeads><SampleRate units="Hz">500</SampleRate>'
      + f'<ChannelSampleCountTotal>{N}</ChannelSampleCountTotal><Resolution units="uVperLsb">0.5</Resolution>\n'
      + "".join(f'<WaveformData lead="{lead}">{",".join(map(str, 2 * x[:30]))},\n\t{",".join(map(str, 2 * x[30:]))}</WaveformData>\n' for lead, x in zip(LEADS, uv))
      + "</StripData></CardiologyXML>")


def scp(name, flags, sections):
    checked = lambda body: struct.pack("<H", binascii.crc_hqx(body, 0xFFFF)) + body
    even = lambda body: body + b"\0" * (len(body) % 2)
    section = lambda id, body: checked(struct.pack("<HIBB6s", id, 16 + len(even(body)), 20, 20, b"" if id else b"SCPECG") + even(body))
    fields = {0: NAME.encode() + b"\0", 2: b"1\0", 5: struct.pack("<HBB", 1961, 3, 17), 8: b"\2", 25: struct.pack("<HBB", 2020, 6, 1), 26: b"\x0a\0\0", 27: b"\5\0", 255: b""}
    sections = {1: b"".join(struct.pack("<BH", tag, len(value)) + value for tag, value in fields.items()),
                3: bytes([3, flags | 4 | 3 << 3]) + b"".join(struct.pack("<IIB", 1, N, code) for code in (1, 2, 3)), **sections}
    pointers, body = struct.pack("<HII", 0, 136, 7), b""
    for id in range(1, 12):
        part = section(id, sections[id]) if id in sections else b""
        pointers += struct.pack("<HII", id, len(part), 143 + len(body) if part else 0)
        body += part
    write(name, checked(struct.pack("<I", 142 + len(body)) + section(0, pointers) + body))


def signals(values, step_nv, order, pack):
    leads = [pack([*x[:order], *np.diff(x, order)]) for x in values]
    return struct.pack("<HHBB3H", step_nv, 2000, order, 0, *map(len, leads)) + b"".join(leads)


def default_code(x):
    if abs(x) <= 8:
        return "1" * abs(x) + "0" + ("" if x == 0 else str(int(x < 0)))
    return "1111111110" + twos(x, 8) if -128 <= x < 128 else "1111111111" + twos(x, 16)


huffman = lambda values: to_bytes("".join(map(default_code, values)))
plain = lambda values: np.array(values, "<i2").tobytes()
scp("plain.scp", 0, {6: signals(2 * uv, 500, 0, plain)})
scp("huffman.scp", 0, {2: struct.pack("<H", 19999), 6: signals(2 * uv, 500, 2, huffman)})

# A beat of 20 samples, whose samples 3 to 17 are taken from the rhythm at its samples 11 to 25.
beat, rest = 3 * formula(3, 20), 2 * uv
rest[:, 10:25] -= beat[:, 2:17]
places = struct.pack("<HHH", 40, 7, 2) + struct.pack("<HIII", 0, 11, 15, 25) + struct.pack("<HIII", 1, 0, 45, 0) + struct.pack("<4I", 13, 18, 43, 48)
scp("subtracted.scp", 1, {2: struct.pack("<H", 19999), 4: places, 5: signals(beat, 500, 1, huffman), 6: signals(rest, 500, 1, huffman)})

# Two tables of the file's own. In the first 0 is the usual step, and 10 leads to the second, where 0 leads back.
code = lambda prefix, bits, mode, value: struct.pack("<BBBhI", len(prefix), len(prefix) + bits, mode, value, int(prefix[::-1], 2))
tables = struct.pack("<HH", 2, 3) + code("0", 0, 1, 74) + code("10", 0, 0, 2) + code("11", 8, 1, 0) + struct.pack("<H", 2) + code("0", 0, 0, 1) + code("1", 12, 1, 0)
switching = lambda values: to_bytes("".join("0" if x == 74 else "11" + twos(x, 8) if -128 <= x < 128 else "101" + twos(x, 12) + "0" for x in values))
scp("tables.scp", 0, {2: tables, 6: signals(2 * uv, 500, 1, switching)})

np.save("matrix.npy", uv.T.astype("<i2"))
np.save("fortran.npy", np.asfortranarray(uv.T.astype(">f8")))
padded = np.pad(uv.T, [(10, 10), (0, 0)])
np.save("stack.npy", np.array([-padded, padded], "<i2"))

options = dict(track_times=False)
with h5py.File("attributes.h5", "w") as file:
    file.attrs["patient"] = NAME + " 1961"
    file.create_dataset("rest/ecg", data=uv.T.astype(">i2"), **options).attrs.update(fs=500, unit="uV", lead_names=LEADS)
with h5py.File("half.h5", "w", libver="latest", userblock_size=512) as file:
    file.create_dataset("ecg", data=uv.astype("f2"), chunks=(2, 32), compression="gzip", shuffle=True, **options)
with h5py.File("exams.hdf5", "w") as file:
    file.create_dataset("exam_id", data=[590673, 214626, 0], **options)
    file.create_dataset("tracings", data=np.array([-padded, padded, 0 * padded], "f4"), **options)
with h5py.File("elsewhere.h5", "w") as file:
    file["link"] = h5py.ExternalLink("attributes.h5", "/rest/ecg")
    file["circle"] = file["/"]
    file.create_dataset("stored", (N, 3), "<i2", external=[("record.dat", 0, 6 * N)], **options)
    layout = h5py.VirtualLayout((2000, 3), "i2")
    layout[:N] = h5py.VirtualSource("attributes.h5", "rest/ecg", (N, 3))
    file.create_virtual_dataset("virtual", layout)
with h5py.File("unread.h5", "w", libver="latest") as file:
    file.create_dataset("lzf", data=np.zeros((2000, 3), "i2"), compression="lzf", **options)
    file.create_dataset("huge", (2**31, 12), "f8", chunks=(1000, 12), compression="gzip", **options)
    file.create_dataset("scaled", data=uv.T.astype("i2"), **options).attrs.update(unit="mV", scale_factor=0.001)

with h5py.File("version-7-3.mat", "w", userblock_size=512) as file:
    def put(path, value, kind="double"):
        if isinstance(value, str):
            value, kind = np.array([[ord(letter) for letter in value]], "u2"), "char"
        item = file.create_group(path) if kind == "struct" else file.create_dataset(path, data=np.atleast_2d(value).T, **options)
        if kind:
            item.attrs["MATLAB_class"] = np.bytes_(kind)
        return item

    references = lambda name, values: np.array([put(f"#refs#/{name}{i}", value).ref for i, value in enumerate(values)], h5py.ref_dtype)
    put("ts", None, "struct"), put("ts/fids", None, "struct")
    put("ts/potvals", uv.astype(float)), put("ts/samplefrequency", 500.0), put("ts/unit", "uV"), put("ts/label", NAME)
    put("ts/leads", references("lead", LEADS), "cell")
    put("ts/fids/type", references("type", [2.0, 4.0, 7.0]), None), put("ts/fids/value", references("value", [11.0, 21.0, 51.0]), None)
with open("version-7-3.mat", "r+b") as file:
    file.write(b"MATLAB 7.3 MAT-file, HDF5 schema 1.00 .".ljust(124) + b"\0\2IM")


def flac(name, values, bits, blocksize):
    raw = b"".join(int(x).to_bytes(bits // 8, "little", signed=True) for x in values.T.flat)
    command = f"flac -fs --lax --no-padding --no-seektable --force-raw-format --endian=little --sign=signed --sample-rate=96000 --channels={len(values)} --bps={bits} -b {blocksize} -o {name} raw"
    write("raw", raw), subprocess.run(command.split(), check=True), os.remove("raw")


flac("flac.dat", 2 * uv + 10, 16, 16)
write("flac.hea", f"flac 3 500 {N}\n" + "".join(f"flac.dat 516 2000(10)/mV 16 0 {2 * x[0] + 10} {(2 * x + 10).sum()} 0 {lead}\n" for lead, x in zip(LEADS, uv)) + "# age: 59\n# sex: F\n")
# The ends of each range, and the values whose bytes are all zeros or all ones.
edges = lambda bits: np.array([[(-(2 ** (bits - 1)), 2 ** (bits - 1) - 1, 0, -1, 255, -256, 256, 0, 0, -1, -1)[(i * k + i // 11) % 11] for i in range(N)] for k in (1, 2)])
flac("flac-8.dat", edges(8).astype("i1"), 8, 16), flac("flac-16.dat", edges(16), 16, 16), flac("flac-24.dat", edges(24), 24, 16)
# Long enough to be searched: sample i of its one signal is i squared, modulo 251.
flac("flac-long.dat", np.array([np.arange(50_000) ** 2 % 251 - 125]), 8, 1000)
