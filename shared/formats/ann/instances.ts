// Turns a label image, with one value for each cell, into one group of polygons.
import type { Bounds } from '../../dicom/image/tile-matrix';
import { InputError } from '../../errors';
import { message, type Message } from '../../messages/message';
import { ANATOMICAL_STRUCTURE, CELL, type Group, groupColor, ShapesBuilder } from '../../slide/annotation-model';
import { withHolesOpened } from '../../slide/holes';
import { signedArea } from '../../slide/rings';
import { baseOf, type SlideImage } from '../../slide/slide';
import { type LabelImage, traceLabels } from '../../slide/trace';
import { measurementNamed } from './measurement-names';
import { baseSpaceOf, clockwise } from './place';

const MAX_CELLS = 5_000_000;

/** As QuPath names the tiles that it exports: "slide [d=2,x=1024,y=0,w=512,h=512].png". */
export function boundsInName(name: string): Bounds | undefined {
  const [, x, y, width, height] = /x=(\d+), ?y=(\d+), ?w=(\d+), ?h=(\d+)/.exec(name)?.map(Number) ?? [];
  return width && height ? [x!, y!, x! + width, y! + height] : undefined;
}

/** `region` is what the labels cover, in pixels of the finest level; by default all of it. */
export function groupOfLabels(
  labels: LabelImage,
  image: SlideImage,
  { label, uid, region }: { label: string; uid: string; region?: Bounds },
): { groups: Group[]; warnings: Message[] } {
  const [base, space] = [baseOf(image), baseSpaceOf(image)];
  const [left, top, right, bottom] = region ?? [0, 0, base.columns, base.rows];
  if (left >= base.columns || top >= base.rows) throw new InputError('its region lies outside the slide');
  const [scaleX, scaleY] = [(right - left) / labels.columns, (bottom - top) / labels.rows];
  if (Math.abs(scaleX / scaleY - 1) > 1 / labels.columns + 1 / labels.rows) {
    const [own, other] = [`${labels.columns} × ${labels.rows}`, `${right - left} × ${bottom - top}`];
    const hint = region ? '' : '. If it is of a part, put "[x=0,y=0,w=512,h=512]" with that part in its name';
    throw new InputError(
      `its ${own} pixels do not have the shape of the ${region ? 'region' : 'slide'}, ${other}${hint}`,
    );
  }
  const pixelArea = scaleX * scaleY * (base.calibrated ? 1e6 * base.columnSpacingMm * base.rowSpacingMm : 1);
  const [builder, seen] = [new ShapesBuilder(), new Set<number>()];
  let inexact = 0;
  const placed = (ring: number[]) =>
    ring.map((place, at) => (at % 2 === 0 ? left + place * scaleX : top + place * scaleY));
  traceLabels(labels, (value, outline, holes) => {
    if (!Number.isInteger(value) || value < 0) throw new InputError(`it holds ${value}, which is no label`);
    if (builder.count === MAX_CELLS) throw new InputError(`it has more than ${MAX_CELLS} pieces`);
    builder.add(clockwise(withHolesOpened(placed(outline), holes.map(placed)), space));
    builder.measure(0, holes.reduce((area, hole) => area + signedArea(hole), signedArea(outline)) * pixelArea);
    const isExact = Math.fround(value) === value;
    builder.measure(1, isExact ? value : NaN);
    if (!isExact) inexact++;
    seen.add(value);
  });
  if (builder.count === 0) throw new InputError('it holds no labels');
  const description: Group['description'] = {
    uid,
    label: [...label].slice(0, 64).join('').trim() || 'Cells',
    color: groupColor(0),
    graphicType: 'POLYGON',
    category: ANATOMICAL_STRUCTURE,
    type: CELL,
    generation: 'AUTOMATIC',
    algorithms: [],
    measurements: [base.calibrated ? 'Area µm^2' : 'Area px^2', 'Label value'].map(measurementNamed),
  };
  const pieces = builder.count - seen.size;
  const warnings = [
    !region && scaleX !== 1 && message('slide.labelsScaled', { scale: scaleX }),
    pieces > 0 && message('slide.labelsInPieces', { values: seen.size, polygons: builder.count }),
    inexact > 0 && message('slide.valuesTooLarge', { count: inexact }),
  ];
  return { groups: [{ description, shapes: builder.build() }], warnings: warnings.filter((one) => one !== false) };
}
