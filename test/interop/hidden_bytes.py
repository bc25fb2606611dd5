"""Makes pictures with a name wherever pixel data can hide one, and reads what became of them with pydicom.

Usage: hidden_bytes.py make FOLDER | compare FOLDER EXPORT
"""
import io, json, struct, sys, warnings, zlib
from pathlib import Path
import numpy as np
import pydicom
from PIL import Image, ImageCms
from pydicom import uid
from pydicom.dataset import Dataset, FileMetaDataset
from pydicom.encaps import encapsulate, encapsulate_extended, generate_frames
from pydicom.pixels import apply_color_lut
from pydicom.pixels.encoders import RLELosslessEncoder

warnings.simplefilter("ignore")
SECRET = b"Zebulon!"
ROWS, COLUMNS = 40, 48
random = np.random.default_rng(1)
GREY = random.integers(60, 200, (2, ROWS, COLUMNS), dtype=np.uint8)
COLOUR = random.integers(60, 200, (2, ROWS, COLUMNS, 3), dtype=np.uint8)
DEFLATED_FRAMES, ENCAPSULATED = "1.2.840.10008.1.2.8.1", "1.2.840.10008.1.2.1.98"
PROFILE = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes().replace("sRGB bui".encode("utf-16-be"), SECRET.decode().encode("utf-16-be"))


def pillow(pixels, format, **options):
    stream = io.BytesIO()
    Image.fromarray(pixels).save(stream, format, **options)
    return stream.getvalue()


def segment(marker, content):
    return bytes([0xFF, marker]) + struct.pack(">H", len(content) + 2) + content


def jpeg(pixels, **options):
    plain = pillow(pixels, "JPEG", **options)
    thumbnail = segment(0xE0, b"JFIF\0\1\1\0\0\1\0\1\x08\1" + 3 * SECRET)
    hidden = b"".join(segment(marker, SECRET) for marker in [*range(0xE0, 0xF0), 0xFE])
    last_scan = plain.rindex(b"\xff\xda")
    return plain[:2] + thumbnail + hidden + plain[20:last_scan] + hidden + plain[last_scan:-2] + hidden + plain[-2:] + SECRET + plain


def code_stream(pixels, open_ended=False):
    plain = pillow(pixels, "JPEG2000", no_jp2=True, comment=SECRET)
    comment, tile = segment(0x64, b"\0\1" + SECRET), plain.index(b"\xff\x90\0\x0a")
    length = 0 if open_ended else struct.unpack_from(">I", plain, tile + 6)[0] + len(comment)
    return plain[: tile + 6] + struct.pack(">I", length) + plain[tile + 10 : tile + 12] + comment + plain[tile + 12 :] + SECRET + b"\xff\xd9"


def jp2(pixels):
    plain, box = pillow(pixels, "JPEG2000", comment=SECRET), struct.pack(">I", 16) + b"xml " + SECRET
    at = plain.index(b"jp2c") - 4
    return plain[:at] + box + plain[at:] + box


def rle(pixels):
    shape = dict(rows=ROWS, columns=COLUMNS, samples_per_pixel=1, number_of_frames=1, photometric_interpretation="MONOCHROME2")
    plain = RLELosslessEncoder.encode(pixels.tobytes(), bits_allocated=8, bits_stored=8, pixel_representation=0, **shape)
    return plain[:32] + SECRET + plain[40:] + SECRET


def deflated(pixels):
    packer = zlib.compressobj(0, wbits=-15)
    return packer.compress(pixels.tobytes()) + packer.flush() + SECRET


def write(folder, syntax, photometric, frames, bits=8, fragments=1, **attributes):
    """Each file is known again by its Series Number. `frames` are compressed ones, or all the bytes."""
    number = len(list(folder.iterdir())) + 1
    data = Dataset()
    data.update(dict(SOPClassUID=uid.VLPhotographicImageStorage, Modality="XC", BurnedInAnnotation="NO", PatientID="P1"))
    data.update(dict(StudyInstanceUID="2.25.1", SeriesInstanceUID=f"2.25.2.{number}", SOPInstanceUID=f"2.25.3.{number}"))
    data.update(dict(SeriesNumber=number, Rows=ROWS, Columns=COLUMNS, NumberOfFrames=2, PhotometricInterpretation=photometric))
    data.update(dict(BitsAllocated=8 if bits == 8 else 16, BitsStored=bits, HighBit=bits - 1, PixelRepresentation=0, SamplesPerPixel=1))
    if photometric[:3] in ("RGB", "YBR"):
        data.update(dict(SamplesPerPixel=3, PlanarConfiguration=0))
    data.update(attributes)
    if isinstance(frames, bytes):
        data.add_new("PixelData", "OB" if bits == 8 else "OW", frames)
    elif fragments:
        data.add_new("PixelData", "OB", encapsulate(frames, fragments))
    else:
        value, data.ExtendedOffsetTable, data.ExtendedOffsetTableLengths = encapsulate_extended([one + bytes(len(one) % 2) for one in frames])
        data.add_new("PixelData", "OB", value)
    data["PixelData"].is_undefined_length = not isinstance(frames, bytes)
    data.file_meta = FileMetaDataset()
    data.file_meta.TransferSyntaxUID = uid.UID(syntax) if uid.UID(syntax).is_transfer_syntax else uid.RLELossless
    stream = io.BytesIO()
    data.save_as(stream, enforce_file_format=True)
    written = stream.getvalue()
    if syntax == DEFLATED_FRAMES:  # pydicom 3.0 does not know it.
        length = struct.unpack_from("<I", written, 140)[0] + 2
        written = written[:140] + struct.pack("<I", length) + written[144:].replace(b"\x14\0" + uid.RLELossless.encode(), b"\x16\0" + syntax.encode(), 1)
    (folder / f"{number}.dcm").write_bytes(written)


def make(folder):
    grey, native = "MONOCHROME2", uid.ExplicitVRLittleEndian
    write(folder, uid.JPEGBaseline8Bit, grey, [jpeg(one, restart_marker_blocks=4) for one in GREY], fragments=3)
    write(folder, uid.JPEGBaseline8Bit, "YBR_FULL_422", [jpeg(one, progressive=True) for one in COLOUR], fragments=0, ICCProfile=PROFILE)
    write(folder, uid.JPEG2000Lossless, grey, [code_stream(GREY[0]), code_stream(GREY[1], True)], fragments=2)
    write(folder, uid.JPEG2000Lossless, "RGB", [jp2(one) for one in COLOUR])
    write(folder, uid.RLELossless, grey, [rle(one) for one in GREY])
    write(folder, DEFLATED_FRAMES, grey, [deflated(one) for one in GREY])
    write(folder, ENCAPSULATED, grey, [one.tobytes() + SECRET for one in GREY])
    write(folder, native, "MONOCHROME1", (16 * GREY.astype("<u2")).tobytes() + SECRET, 12)
    write(folder, native, grey, (GREY.astype("<i2") - 100).tobytes() + SECRET, 16, PixelRepresentation=1)
    write(folder, uid.ExplicitVRBigEndian, grey, GREY.astype(">u2").tobytes() + SECRET, 16)
    write(folder, native, "RGB", COLOUR.transpose(0, 3, 1, 2).tobytes() + SECRET, PlanarConfiguration=1)
    write(folder, native, "YBR_FULL", COLOUR.tobytes() + SECRET)
    table = (257 * abs(np.arange(256) - 30)).astype("<u2").tobytes()
    palette = {f"{colour}PaletteColorLookupTable{part}": value for colour in ("Red", "Green", "Blue") for part, value in [("Descriptor", [256, 0, 16]), ("Data", table)]}
    write(folder, native, "PALETTE COLOR", GREY.tobytes() + SECRET, **palette)


def shown(data):
    """0 is black."""
    syntax = data.file_meta.TransferSyntaxUID
    if syntax in (DEFLATED_FRAMES, ENCAPSULATED):
        frames = generate_frames(data.PixelData, number_of_frames=2)
        plain = [zlib.decompressobj(-15).decompress(one) if syntax == DEFLATED_FRAMES else one for one in frames]
        return np.array([np.frombuffer(one, np.uint8, ROWS * COLUMNS).reshape(ROWS, COLUMNS) for one in plain]).astype(int)
    if data.PhotometricInterpretation == "PALETTE COLOR":
        return apply_color_lut(data.pixel_array, data).astype(int)
    values = data.pixel_array.astype(int) + data.PixelRepresentation * 2 ** (data.BitsStored - 1)
    return 2**data.BitsStored - 1 - values if data.PhotometricInterpretation == "MONOCHROME1" else values


def colours(data):
    """Through the ICC profile, if there is one."""
    if "ICCProfile" not in data:
        return None
    profile = ImageCms.ImageCmsProfile(io.BytesIO(data.ICCProfile))
    return ImageCms.profileToProfile(Image.fromarray(COLOUR[0]), profile, ImageCms.createProfile("sRGB")).tobytes()


def compare(folder, export):
    names = lambda path: any(one in path.read_bytes() for one in (SECRET, SECRET.decode().encode("utf-16-be")))
    for path in sorted(export.rglob("IM*")):
        after = pydicom.dcmread(path)
        source = folder / f"{after.SeriesNumber}.dcm"
        before = pydicom.dcmread(source)
        old, new = shown(before), shown(after)
        box = np.zeros(new.shape, bool)
        box[:, 3:12, 5:COLUMNS] = True
        yield {
            "number": int(after.SeriesNumber),
            "named": [names(source), names(path)],
            "outside": int(abs(new - old)[~box].max()),
            "inside": "same" if (new == old)[box].all() else "black" if not new[box].any() else "wrong",
            "sameColours": colours(before) == colours(after),
            "isCleaned": "113101" in [item.CodeValue for item in after.DeidentificationMethodCodeSequence],
            "lossy": after.get("LossyImageCompression"),
        }


if sys.argv[1] == "make":
    make(Path(sys.argv[2]))
else:
    print(json.dumps(sorted(compare(*map(Path, sys.argv[2:])), key=lambda one: one["number"])))
