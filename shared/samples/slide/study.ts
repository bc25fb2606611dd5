// The sample slide: a pyramid with its label and overview, its nuclei as bulk annotations, and its tumour as a SEG.
import { concatBytes, memorySource } from '../../bytes';
import { openDicom } from '../../dicom/file';
import { readCommonHeader } from '../../dicom/header';
import { mapped } from '../../dicom/image/tile-matrix';
import { uidFromText } from '../../dicom/uid';
import type { Rgb } from '../../document/segment-description';
import { measurementNamed } from '../../formats/ann/measurement-names';
import { baseSpaceOf } from '../../formats/ann/place';
import { encodeAnnotations } from '../../formats/ann/write';
import { type NewInstance, readInherited } from '../../formats/inherited';
import { encodeTiledSeg, planTiledSeg } from '../../formats/seg/write-tiled';
import type { Vec3 } from '../../geometry/vector';
import { ANATOMICAL_STRUCTURE, type Group, NUCLEUS, ShapesBuilder } from '../../slide/annotation-model';
import { ellipseRing, signedArea } from '../../slide/rings';
import { buildSlides, type SlideImage } from '../../slide/slide';
import { dcm, sct } from '../../terminology/code';
import type { SampleFile } from '../study';
import { encodeSlideImage } from './files';
import {
  drawSection,
  inTumour,
  labelAt,
  type Nucleus,
  overviewAt,
  painted,
  placeNuclei,
  quartered,
  SECTION,
  TUMOUR,
} from './tissue';

const NAME = 'Slide';
const ALGORITHM = { family: dcm('123104', 'Morphological Operations'), name: 'Synthetic nuclei', version: '1' };
const GROUPS: readonly [Nucleus['kind'], string, Rgb][] = [
  ['tumour', 'Tumor nuclei', [255, 214, 48]],
  ['stroma', 'Stromal nuclei', [0, 170, 110]],
  ['lymphocyte', 'Lymphocytes', [0, 190, 255]],
];

function groupOf([kind, label, color]: (typeof GROUPS)[number], nuclei: readonly Nucleus[]): Group {
  const builder = new ShapesBuilder();
  const isPoint = kind === 'lymphocyte';
  for (const { x, y, long, short, angle, stain } of nuclei.filter((one) => one.kind === kind)) {
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const axes = [
      x - long * cos,
      y - long * sin,
      x + long * cos,
      y + long * sin,
      x + short * sin,
      y - short * cos,
      x - short * sin,
      y + short * cos,
    ];
    const ring = ellipseRing(axes, 12).map(Math.fround);
    builder.add(isPoint ? [x, y].map(Math.fround) : ring);
    if (isPoint) continue;
    builder.measure(0, signedArea(ring) * (1000 * SECTION.pixelMm) ** 2);
    builder.measure(1, stain);
  }
  const description: Group['description'] = {
    ...{ uid: uidFromText(`sample slide ${kind}`), label, color, graphicType: isPoint ? 'POINT' : 'POLYGON' },
    ...{ category: ANATOMICAL_STRUCTURE, type: NUCLEUS, generation: 'AUTOMATIC', algorithms: [ALGORITHM] },
    measurements: isPoint ? [] : ['Area µm^2', 'Stain'].map(measurementNamed),
  };
  return { description, shapes: builder.build() };
}

function tumourOutline(image: SlideImage): Vec3[] {
  return Array.from({ length: 180 }, (_, at) => {
    const along = (reach: number) =>
      [TUMOUR.x + reach * Math.cos((at * Math.PI) / 90), TUMOUR.y + reach * Math.sin((at * Math.PI) / 90)] as const;
    let reach = TUMOUR.radius / 2;
    while (inTumour(...along(reach)) > -0.02) reach += 2;
    return [...mapped(baseSpaceOf(image).toSlide, along(reach)), 0];
  });
}

const instanceOf = (seriesNumber: number, seriesDescription: string): NewInstance => ({
  sopInstanceUid: uidFromText(`sample slide result ${seriesNumber}`),
  seriesUid: uidFromText(`sample slide results ${seriesNumber}`),
  ...{ seriesNumber, seriesDescription, created: new Date(2025, 2, 12, 10, seriesNumber) },
});

export function* slideFiles(): Generator<SampleFile> {
  const nuclei = placeNuclei();
  let level = drawSection(nuclei);
  const plan = { name: NAME, flavor: 'VOLUME', tile: 256 } as const;
  const base = encodeSlideImage({ ...plan, number: 1, pixelMm: SECTION.pixelMm }, level);
  yield { name: 'level-1.dcm', bytes: base };
  for (const number of [2, 3]) {
    level = quartered(level);
    const pixelMm = SECTION.pixelMm * 4 ** (number - 1);
    yield { name: `level-${number}.dcm`, bytes: encodeSlideImage({ ...plan, number, pixelMm }, level) };
  }
  const photograph = { name: NAME, pixelMm: 25 / 128 };
  yield {
    name: 'label.dcm',
    bytes: encodeSlideImage({ ...photograph, number: 4, flavor: 'LABEL' }, painted(128, 128, labelAt)),
  };
  yield {
    name: 'overview.dcm',
    bytes: encodeSlideImage({ ...photograph, number: 5, flavor: 'OVERVIEW' }, painted(384, 128, overviewAt)),
  };

  const file = openDicom(memorySource(base), (bytes) => bytes);
  const [image, inherited] = [buildSlides([readCommonHeader(file)])[0]!.image as SlideImage, readInherited(file.data)];
  const groups = GROUPS.map((group) => groupOf(group, nuclei));
  const annotations = encodeAnnotations({
    instance: instanceOf(2, 'Nuclei (synthetic)'),
    inherited,
    image,
    space: baseSpaceOf(image),
    groups,
  });
  yield { name: 'nuclei.dcm', bytes: concatBytes(annotations) };
  const description = {
    ...{
      label: 'Tumor',
      color: [255, 99, 88] as const,
      category: sct('49755003', 'Morphologically Abnormal Structure'),
      type: sct('108369006', 'Neoplasm'),
    },
    algorithmType: 'MANUAL' as const,
  };
  const tumour = planTiledSeg(image, [{ description, outlines: [tumourOutline(image)] }])!;
  yield {
    name: 'tumor.dcm',
    bytes: concatBytes(encodeTiledSeg(tumour, image, instanceOf(3, 'Tumor (synthetic)'), inherited)),
  };
}
