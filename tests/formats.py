"""Spectra written in the formats that massmark reads."""

import base64
import zlib

import numpy as np

MZ = np.array([1000.25, 1000.5, 1001.125, 1500.0, 1500.001, 9000.75])
INTENSITY = np.array([0, 7, 123456, 15, 16, 3.0])


def encoded(values, dtype, deflate=False):
    data = np.asarray(values, dtype).tobytes()
    return base64.b64encode(zlib.compress(data) if deflate else data).decode()


def mzml_array(kind, text, *terms):
    params = "".join(f'<cvParam accession="MS:{each}"/>' for each in (kind, *terms))
    return f"<binaryDataArray>{params}<binary>{text}</binary></binaryDataArray>"


def mzml_spectrum(name, mz=MZ, intensity=INTENSITY, level=1, mode=1000128, arrays=None):
    arrays = arrays or mzml_array(1000514, encoded(mz, "<f8", True), 1000523, 1000574) + mzml_array(
        1000515, encoded(intensity, "<f4"), 1000521, 1000576
    )
    return (
        f'<spectrum id="{name}" defaultArrayLength="{len(mz)}"><cvParam accession="MS:{mode}"/>'
        f'<cvParam accession="MS:1000511" value="{level}"/>{arrays}</spectrum>'
    )


def mzml(*spectra):
    return f'<?xml version="1.0"?><mzML><run><spectrumList>{"".join(spectra)}</spectrumList></run></mzML>'


def mzxml(mz=MZ, intensity=INTENSITY):
    pairs = encoded(np.column_stack([mz, intensity]), ">f8", True)
    return (
        f'<mzXML><msRun><scan num="7" msLevel="1" peaksCount="{len(mz)}">'
        f'<peaks precision="64" compressionType="zlib">{pairs}</peaks></scan></msRun></mzXML>'
    )


def text(mz=MZ, intensity=INTENSITY, between="\t"):
    return "".join(
        f"{float(a)!r}{between}{float(b)!r}\n" for a, b in zip(mz, intensity, strict=True)
    )


def write_bruker(folder, counts, acqu="acqu", **changes):
    folder.mkdir(parents=True)
    known = {
        "TD": len(counts),
        "DELAY": 20000,
        "DW": 2,
        "ML1": 2e6,
        "ML2": 250,
        "ML3": -0.01,
    } | changes
    np.asarray(counts, ">i4" if known.get("BYTORDA") else "<i4").tofile(folder / "fid")
    (folder / acqu).write_text("".join(f"##${key}= {value}\r\n" for key, value in known.items()))
    return folder


def write_imzml(path, mz, pixels):
    """`pixels` maps (x, y) to intensities on the one axis."""

    def term(accession, value=""):
        return f'<cvParam accession="{accession}" value="{value}"/>'

    def array(kind, dtype, offset, size):
        places = (
            term("IMS:1000102", offset) + term("IMS:1000103", len(mz)) + term("IMS:1000104", size)
        )
        return f"<binaryDataArray>{term(kind)}{term(dtype)}{places}<binary/></binaryDataArray>"

    data, spectra = bytearray(range(16)) + mz.astype("<f8").tobytes(), []
    for (x, y), intensity in pixels.items():
        spectra.append(
            f'<spectrum id="{x}_{y}" defaultArrayLength="0"><scanList><scan>{term("IMS:1000050", x)}'
            f"{term('IMS:1000051', y)}</scan></scanList>{array('MS:1000514', 'MS:1000523', 16, 8 * len(mz))}"
            f"{array('MS:1000515', 'MS:1000521', len(data), 4 * len(mz))}</spectrum>"
        )
        data += intensity.astype("<f4").tobytes()
    content = f"<fileContent>{term('IMS:1000080', data[:16].hex())}</fileContent>"
    path.write_text(f"<mzML>{content}<run>{''.join(spectra)}</run></mzML>")
    path.with_suffix(".ibd").write_bytes(data)
