"""Reads exports with pydicom, which shares no code with Voxmark. Usage: share_checks.py EXPORT [SOURCE_FILE...]"""
import hashlib, json, os, re, sys, warnings
import pydicom
from pydicom.fileset import FileSet

warnings.simplefilter("ignore")
pydicom.config.settings.reading_validation_mode = pydicom.config.IGNORE
IDENTIFYING = re.compile(
    "PatientID|AccessionNumber|StudyID|Institution(Name|Address|alDepartmentName)|StationName|SerialNumber"
    "|PatientAddress|Telephone|AETitle|ApplicationEntityTitle|ProcedureStepID|ProcedureID|SpecimenIdentifier|ContainerIdentifier"
)
# Earlier anonymisers put such values in the place of names.
HARMLESS = re.compile("Manufacturer|ManufacturerModelName|SeriesNumber|SequenceName|SegmentAlgorithmName")
PLACEHOLDER = re.compile(r"0+|X+|REMOVED|19000101")


def files_in(root):
    return sorted(os.path.join(folder, name) for folder, _, names in os.walk(root) for name in names)


def identifiers_of(data):
    for element in [*data.file_meta, *data.iterall()]:
        if element.VR == "SQ" or element.is_empty or isinstance(element.value, bytes):
            continue
        for value in map(str, element.value if element.VM > 1 else [element.value]):
            is_instance = element.VR == "UI" and not re.search("Class|Syntax|CodingScheme|^ContextUID|Mapping", element.keyword)
            if is_instance and not value.startswith("1.2.840.10008."):
                yield value
            elif element.VR in ("DA", "DT"):
                yield value[:8]
            elif element.VR == "PN" or IDENTIFYING.search(element.keyword):
                yield value


def pixels_of(data):
    keyword = next((one for one in ("PixelData", "FloatPixelData", "DoubleFloatPixelData") if one in data), None)
    if keyword is None or data.file_meta.get("TransferSyntaxUID") == pydicom.uid.ExplicitVRBigEndian:
        return None
    value = data[keyword].value
    return hashlib.md5(value + bytes(len(value) % 2)).hexdigest()


export, *sources = sys.argv[1:]
file_set = FileSet()
file_set.load(os.path.join(export, "DICOMDIR"), raise_orphans=True)
result = {"files": [], "leaks": [], "identifiers": 0}
for instance in file_set:
    data = instance.load()
    result["files"].append({
        "path": instance.path,
        "uid": data.SOPInstanceUID,
        "isListed": [instance.SOPInstanceUID, instance.SeriesInstanceUID, instance.StudyInstanceUID, instance.TransferSyntaxUID]
        == [data.SOPInstanceUID, data.SeriesInstanceUID, data.StudyInstanceUID, data.file_meta.TransferSyntaxUID],
        "modality": data.get("Modality"),
        "private": [str(one.tag) for one in data.iterall() if one.tag.is_private or one.tag.group >> 8 in (0x50, 0x60)],
        "preamble": any(data.preamble),
        "methods": [item.CodeValue for item in data.get("DeidentificationMethodCodeSequence", [])],
        "pixels": pixels_of(data),
    })

wanted, harmless, result["sourcePixels"] = set(), {"Anonymous"}, []
for path in sources:
    try:
        data = pydicom.dcmread(path, force=True)
        if "SOPClassUID" in data:
            result["sourcePixels"].append(pixels_of(data))
            wanted.update(identifiers_of(data))
            harmless.update(str(one.value) for one in data.iterall() if HARMLESS.fullmatch(one.keyword))
    except Exception:
        continue  # Not DICOM, or damaged.
# Shorter values turn up in pixels by chance.
wanted = {value.strip("^ ") for value in wanted}
needles = {
    value.encode() for value in wanted
    if len(value) >= 6 and not PLACEHOLDER.fullmatch(value) and not any(value in one for one in harmless)
}
result["identifiers"] = len(needles)
is_uid = re.compile(rb"[\d.]{20,}").fullmatch
uids, others = {one for one in needles if is_uid(one)}, {one for one in needles if not is_uid(one)}
everything = b"\n".join(path.encode() + open(path, "rb").read() for path in files_in(export))
runs = b"\n".join(set(re.findall(rb"[ -~]{6,}", everything)))
numbers = set(re.findall(rb"[\d.]{20,}", runs))
rest = re.sub(rb"2\.25\.\d{30,}", b"", runs)
result["leaks"] = sorted(one.decode() for one in (uids & numbers) | {one for one in others if one in (rest if one.isascii() else everything)})
print(json.dumps(result))
