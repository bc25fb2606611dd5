"""python slicer.py FILE...: reads each SEG and SR with highdicom and dcmqi, as 3D Slicer does, and prints the outcome."""

import gzip
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import highdicom as hd
import numpy as np
import pydicom

FILES = {path: pydicom.dcmread(path) for path in sys.argv[1:]}
IMAGES = {data.SOPInstanceUID: data for data in FILES.values() if "ImagePositionPatient" in data}


def dcmqi(program, *args):
    done = subprocess.run([Path(sys.executable).with_name(program), *args], capture_output=True, errors="replace")
    assert done.returncode == 0, f"{program} {args}: {done.stdout} {done.stderr}"


def points_by_highdicom(path):
    seg = hd.seg.segread(path)
    uids = [uid for _, _, uid in seg.get_source_image_uids()]
    pixels = seg.get_pixels_by_source_instance(uids, assert_missing_frames_are_empty=True)
    points = {number: [] for number in seg.segment_numbers}
    for frame, row, column, segment in np.argwhere(pixels >= 0.5):
        to_patient = hd.spatial.PixelToReferenceTransformer.for_image(IMAGES[uids[frame]])
        points[segment + 1] += to_patient(np.array([[column, row]])).tolist()
    return points


def points_by_dcmqi(path, least, folder):
    dcmqi("segimage2itkimage", "--inputDICOM", path, "--outputDirectory", folder, "--outputType", "nrrd")
    points = {}
    for file in Path(folder).glob("*.nrrd"):
        head, body = file.read_bytes().split(b"\n\n", 1)
        fields = dict(re.findall(r"^(.+?): (.*)$", head.decode(), re.M))
        assert (fields["type"], fields["space"]) == ("short", "left-posterior-superior"), fields
        numbers = lambda name: np.array(re.findall(r"[-+.\de]+", fields[name]), float)
        voxels = np.frombuffer(gzip.decompress(body), "<i2").reshape(numbers("sizes").astype(int)[::-1]).T
        steps = numbers("space directions").reshape(3, 3)
        points[int(file.stem)] = (numbers("space origin") + np.argwhere(voxels >= least) @ steps).tolist()
    return points


def read_seg(path, data, folder):
    least = 1 if data.SegmentationType == "BINARY" else data.MaximumFractionalValue / 2
    theirs, native = points_by_highdicom(path), points_by_dcmqi(path, least, folder)
    return [
        {"trackingUid": item.TrackingUID, "highdicom": theirs[item.SegmentNumber], "dcmqi": native.get(item.SegmentNumber, [])}
        for item in data.SegmentSequence
    ]


def read_report(path, data, folder):
    content = hd.sr.srread(path).content
    planar = content.get_planar_roi_measurement_groups()
    groups = [*planar, *content.get_volumetric_roi_measurement_groups(), *content.get_image_measurement_groups()]
    dcmqi("tid1500reader", "--inputDICOM", path, "--outputMetadata", f"{folder}/report.json")
    rows = json.loads(Path(folder, "report.json").read_text(errors="replace")).get("Measurements") or []
    name_of = lambda item: item.get("derivationModifier", item["quantity"])["CodeMeaning"]
    return {
        "path": path,
        "imageRegions": sum(group.reference_type.value == "111030" for group in planar),
        "segUids": [uid for _, _, uid, kind in hd.sr.srread(path).get_evidence() if kind.name == "Segmentation Storage"],
        "highdicom": [
            {
                "trackingUid": group.tracking_uid,
                "cells": [[(one.derivation or one.name).meaning, one.unit.value, one.value] for one in group.get_measurements()],
            }
            for group in groups
        ],
        "dcmqi": [
            {
                "trackingUid": row["TrackingUniqueIdentifier"],
                "segUid": row.get("segmentationSOPInstanceUID"),
                "cells": [[name_of(item), item["units"]["CodeValue"], float(item["value"])] for item in row["measurementItems"]],
            }
            for row in rows
        ],
    }


result = {"segments": [], "reports": []}
for path, data in FILES.items():
    with tempfile.TemporaryDirectory() as folder:
        if data.Modality == "SEG":
            result["segments"] += read_seg(path, data, folder)
        elif data.Modality == "SR":
            result["reports"].append(read_report(path, data, folder))
print(json.dumps(result))
