"""A manifest's preprocessing, by pydicom, SimpleITK and numpy."""
import json
import re
from pathlib import Path

import numpy as np
import pydicom
import SimpleITK as sitk
from pydicom.pixels import apply_modality_lut, apply_voi_lut

array = sitk.GetArrayFromImage


def read(path, manifest):
    paths = [one for one in Path(path).rglob("*") if one.is_file()] or [Path(path)]
    files = [pydicom.dcmread(one) for one in paths]
    across, down = np.reshape(files[0].get("ImageOrientationPatient", [1, 0, 0, 0, 1, 0]), (2, 3)).astype(float)
    position = lambda one: np.array(one.get("ImagePositionPatient", [0, 0, 0]), float)
    if manifest.get("sliceOrder") == "file-name":
        files.sort(key=lambda one: [int(part) if part.isdigit() else part for part in re.split(r"(\d+)", Path(one.filename).name)])
    else:
        files.sort(key=lambda one: position(one) @ np.cross(across, down))
    stored = manifest.get("values") == "stored"
    image = sitk.GetImageFromArray(np.array([one.pixel_array if stored else apply_modality_lut(one.pixel_array, one) for one in files], float))
    through = (position(files[-1]) - position(files[0])) / (len(files) - 1) if len(files) > 1 else np.cross(across, down)
    image.SetOrigin(position(files[0]))
    image.SetSpacing([*map(float, list(files[0].get("PixelSpacing", [1, 1]))[::-1]), np.linalg.norm(through)])
    image.SetDirection(np.column_stack([across, down, through / np.linalg.norm(through)]).ravel())
    return image, files


def with_values(image, values):
    result = sitk.GetImageFromArray(values.astype(float))
    result.CopyInformation(image)
    return result


def regrid(image, size, spacing, first, step):
    kind = sitk.sitkNearestNeighbor if step.get("interpolation") == "nearest" else sitk.sitkLinear
    origin = image.TransformContinuousIndexToPhysicalPoint([float(one) for one in first])
    return sitk.Resample(sitk.ZeroFluxNeumannPad(image, [9] * 3, [9] * 3), [int(side) for side in size], sitk.Transform(), kind, origin, list(spacing), image.GetDirection())


def stretch(image, size, step):
    ratio = np.array(image.GetSize()) / size
    return regrid(image, size, ratio * image.GetSpacing(), ratio / 2 - 0.5, step)


def box(where):
    return [slice(int(found.min()), int(found.max()) + 1) for found in np.nonzero(where)]


def apply(step, image, files):
    values, size, name = array(image), np.array(image.GetSize()), step["step"]
    given = lambda key: np.array([old if new is None else new for old, new in zip(size if key == "size" else image.GetSpacing(), step[key])])
    axes = (1, 2) if step.get("per", "slice") == "slice" else None
    if name == "voi-lut":
        return with_values(image, np.array([apply_voi_lut(one.astype(int) if "VOILUTSequence" in file else one, file) for one, file in zip(values, files)]))
    if name == "invert-monochrome1":
        return with_values(image, values.max(axes, keepdims=True) - values) if files[0].PhotometricInterpretation == "MONOCHROME1" else image
    if name == "window":
        return sitk.IntensityWindowing(image, step["from"], step["to"], 0, 1)
    if name == "clip":
        return with_values(image, values.clip(step["from"], step["to"]))
    if name == "min-max":
        spread = np.ptp(values, axes, keepdims=True)
        return with_values(image, (values - values.min(axes, keepdims=True)) / np.where(spread > 0, spread, 1))
    if name == "z-score":
        counted = values != 0 if step.get("nonZero") else np.ones(values.shape, bool)
        return with_values(image, np.where(counted, (values - step.get("mean", values[counted].mean())) / step.get("sd", values[counted].std()), 0))
    if name == "reorient":
        return sitk.DICOMOrient(image, step["to"])
    if name == "resample":
        ratio = given("spacingMm") / image.GetSpacing()
        if step.get("keep") == "edges":
            return stretch(image, np.round(size / ratio), step)
        return regrid(image, np.round((size - 1) / ratio + 1), given("spacingMm"), [0, 0, 0], step)
    if name == "resize":
        return stretch(image, given("size"), step)
    if name == "crop-foreground":
        margin = step.get("marginVoxels", 0)
        return image[tuple(slice(max(0, one.start - margin), one.stop + margin) for one in box(values > step.get("above", 0))[::-1])]
    if name == "crop-middle":
        kept = np.minimum(size, given("size"))
        return sitk.RegionOfInterest(image, kept.tolist(), (size // 2 - kept // 2).tolist())
    if name == "around-largest-slice":
        largest = int(np.argmax([one[tuple(box(one))].size if one.any() else 0 for one in values]))
        if all(one[tuple(box(one))].size > 0.8 * one.size for one in values if one.any()):
            # The background is noise.
            tissue = array(sitk.OtsuThreshold(image, 0, 1, 1024))
            largest = int(np.argmax(tissue.sum(axis=(1, 2))))
        kept = slice(max(0, largest - step["reach"]), largest + step["reach"])
        files[:] = files[kept]
        return image[:, :, kept]
    extra = np.maximum(0, given("size") - size)
    before = extra // 2 if step.get("at") == "both" else 0 * extra
    return sitk.ConstantPad(image, before.tolist(), (extra - before).tolist(), step.get("value", 0))


def prepare(model, paths):
    """One image for each input, and the tensor."""
    manifest = json.loads(Path(model, "model.json").read_text())
    images, files = map(list, zip(*(read(path, manifest) for path in paths)))
    for step in manifest["preprocessing"]:
        if step["step"] == "stack":
            images = [sitk.Resample(one, images[0]) for one in images]
        else:
            names = [one.get("sequence") for one in manifest["inputs"]]
            images = [apply(step, image, own) if name in step.get("only", names) else image for image, own, name in zip(images, files, names)]
    order = [["slices", "rows", "columns"].index(axis) for axis in manifest["axes"]]
    return images, np.array([array(one).transpose(order) for one in images])
