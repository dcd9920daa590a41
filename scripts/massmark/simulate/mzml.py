"""Writing centroided scans as mzML 1.1."""

import base64
import zlib
from pathlib import Path

from massmark import __version__
from massmark.arrays import Array
from massmark.io.spectra.scans import Scan


def _term(number: int, name: str, more: str = 'value=""') -> str:
    return f'<cvParam cvRef="MS" accession="MS:{number}" name="{name}" {more}/>'


_HEAD = f"""<?xml version="1.0" encoding="utf-8"?>
<mzML xmlns="http://psi.hupo.org/ms/mzml" version="1.1.0">
<cvList count="2">
<cv id="MS" fullName="PSI Mass Spectrometry Ontology" URI="http://purl.obolibrary.org/obo/ms.obo"/>
<cv id="UO" fullName="Unit Ontology" URI="http://purl.obolibrary.org/obo/uo.obo"/></cvList>
<fileDescription><fileContent>{_term(1000579, "MS1 spectrum")}</fileContent></fileDescription>
<softwareList count="1"><software id="massmark" version="{__version__}">
{_term(1000799, "custom unreleased software tool", 'value="massmark simulator"')}</software></softwareList>
<instrumentConfigurationList count="1"><instrumentConfiguration id="simulated">
{_term(1000031, "instrument model")}</instrumentConfiguration></instrumentConfigurationList>
<dataProcessingList count="1"><dataProcessing id="simulation">
<processingMethod order="0" softwareRef="massmark">{_term(1000544, "Conversion to mzML")}</processingMethod>
</dataProcessing></dataProcessingList>
<run id="simulated" defaultInstrumentConfigurationRef="simulated">
"""
_SECONDS = 'unitCvRef="UO" unitAccession="UO:0000010" unitName="second"'
_MZ = _term(1000523, "64-bit float") + _term(
    1000514, "m/z array", 'unitCvRef="MS" unitAccession="MS:1000040" unitName="m/z"'
)
_INTENSITY = _term(1000521, "32-bit float") + _term(
    1000515,
    "intensity array",
    'unitCvRef="MS" unitAccession="MS:1000131" unitName="number of detector counts"',
)


def _array(values: Array, dtype: str, terms: str) -> str:
    text = base64.b64encode(zlib.compress(values.astype(dtype).tobytes(), 1)).decode()
    terms += _term(1000574, "zlib compression")
    return f'<binaryDataArray encodedLength="{len(text)}">{terms}<binary>{text}</binary></binaryDataArray>'


def write_mzml(path: str | Path, scans: list[Scan]) -> None:
    kind = _term(1000511, "ms level", 'value="1"') + _term(1000579, "MS1 spectrum")
    kind += _term(1000127, "centroid spectrum")
    with open(path, "w", encoding="utf-8") as stream:
        stream.write(
            f'{_HEAD}<spectrumList count="{len(scans)}" defaultDataProcessingRef="simulation">\n'
        )
        for index, scan in enumerate(scans):
            sign = (
                _term(1000129, "negative scan")
                if scan.polarity < 0
                else _term(1000130, "positive scan")
            )
            time = _term(1000016, "scan start time", f'value="{scan.time_s}" {_SECONDS}')
            stream.write(
                f'<spectrum index="{index}" id="scan={index + 1}" defaultArrayLength="{len(scan.mz)}">'
                f'{kind}{sign}<scanList count="1">{_term(1000795, "no combination")}<scan>{time}</scan>'
                f'</scanList><binaryDataArrayList count="2">{_array(scan.mz, "<f8", _MZ)}'
                f"{_array(scan.intensity, '<f4', _INTENSITY)}</binaryDataArrayList></spectrum>\n"
            )
        stream.write("</spectrumList></run></mzML>\n")
