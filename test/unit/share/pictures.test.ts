import { expect, test } from 'vitest';
import { EditableDataSet as DataSet } from '../../../shared/dicom/model/data-set';
import { said } from '../../support/messages';
import { code, run } from './support';

const STORAGE = '1.2.840.10008.5.1.4.1.1.';
const SLICE = { ImageType: 'ORIGINAL\\PRIMARY\\AXIAL', ImagePositionPatient: [0, 0, 0] };
const DENIES = { BurnedInAnnotation: 'NO' };

function image(sopClass, values) {
  const data = new DataSet({ SOPClassUID: sopClass.length > 12 ? sopClass : STORAGE + sopClass, BitsAllocated: 8 });
  for (const [keyword, value] of Object.entries(values)) data.set(keyword, value, { unchecked: true });
  return data;
}

test.each([
  ['7', { Modality: 'CT' }, 'secondary captures'],
  ['7.4', DENIES, 'secondary captures'],
  ['6.1', DENIES, 'ultrasound'],
  ['3.1', {}, 'ultrasound'],
  ['2', { ...SLICE, ImageType: 'DERIVED\\SECONDARY\\OTHER\\CT_SOM5 PROT' }, 'dose pages'],
  ['2', { ...SLICE, ...DENIES, ImageType: 'derived\\secondary\\screen save' }, 'dose pages'],
  ['2', { ...SLICE, ImageType: 'DERIVED\\SECONDARY\\DOSE_INFO' }, 'dose pages'],
  ['2', { ...SLICE, SeriesDescription: 'Dose Report' }, 'dose pages'],
  ['128', { ...SLICE, SeriesDescription: 'Patientenprotokoll' }, 'dose pages'],
  ['4', { ImageType: 'DERIVED\\SECONDARY\\OTHER' }, 'not a slice'],
  ['4', { ...SLICE, SamplesPerPixel: 3 }, 'not a slice'],
  ['20', { ImageType: 'DERIVED\\SECONDARY\\STATIC' }, 'not a slice'],
  ['1', {}, 'X-ray'],
  ['1.2', {}, 'X-ray'],
  ['13.1.3', {}, 'X-ray'],
  ['481.1', {}, 'X-ray'],
  ['77.1.4', {}, 'photographs'],
  ['77.1.5.1', {}, 'photographs'],
  ['14.1', {}, 'of this kind'],
  ['1.3.46.670589.2.5.1.1', {}, 'of this kind'],
  ['2', { ...SLICE, BurnedInAnnotation: 'yes' }, 'burned into the pixels'],
  ['77.1.4', { ...DENIES, RecognizableVisualFeatures: 'YES' }, 'recognised'],
  ['77.1.6', { ...DENIES, ImageType: 'ORIGINAL\\PRIMARY\\LABEL' }, "slide's label"],
  ['77.1.6', { ...DENIES, ImageType: 'ORIGINAL\\PRIMARY\\OVERVIEW' }, "slide's label"],
  ['2', { ...SLICE, '60020100': 16 }, 'overlay'],
])(
  'class %s with %j stays behind, and is never called de-identified if it is let through',
  (sopClass, values, reason) => {
    expect(() => run(image(sopClass, values))).toThrow(reason);
    const { data, methods, deidentifier } = run(image(sopClass, values), { leaveOut: 'none' });
    expect([data.text('PatientIdentityRemoved'), methods.includes('113101')]).toEqual(['NO', false]);
    expect(said(deidentifier.warnings)).toContainEqual(expect.stringContaining(reason));
  },
);

test.each([
  ['2', { ...SLICE, SeriesDescription: 'Low dose chest' }],
  ['2', { ...SLICE, ImageType: 'ORIGINAL\\PRIMARY\\LOCALIZER' }],
  ['2', { ...SLICE, ImageType: 'DERIVED\\SECONDARY\\MPR' }],
  ['4', { ...SLICE, ImageType: 'ORIGINAL\\PRIMARY\\PROTON_DENSITY' }],
  ['4', { ...SLICE, ImageType: 'ORIGINAL\\PRIMARY\\LABEL' }],
  ['20', { ImageType: 'ORIGINAL\\PRIMARY\\WHOLE BODY\\EMISSION' }],
  ['481.2', { ImageType: 'DERIVED\\SECONDARY\\DOSE' }],
  ['30', { ...DENIES, Modality: 'OT', RecognizableVisualFeatures: 'YES' }],
  ['66.4', { ImageType: 'DERIVED\\PRIMARY' }],
  ['1.1', DENIES],
  ['77.1.4', DENIES],
  ['6.1', { ...DENIES, DeidentificationMethodCodeSequence: code('113101') }],
])('class %s with %j leaves', (sopClass, values) => {
  expect(run(image(sopClass, values)).data.text('PatientIdentityRemoved')).toBe('YES');
});

test('"stated" lets only the suspected through, and nothing lets documents or sound through', () => {
  expect(run(image('6.1', {}), { leaveOut: 'stated' }).data.text('PatientIdentityRemoved')).toBe('NO');
  expect(() => run(image('6.1', { BurnedInAnnotation: 'YES' }), { leaveOut: 'stated' })).toThrow('burned');
  expect(() => run({ EncapsulatedDocument: Buffer.from('%PDF') }, { leaveOut: 'none' })).toThrow('PDF');
  expect(() => run({ SOPClassUID: `${STORAGE}9.4.1` })).toThrow('sound');
  expect(run({ Modality: 'PT' }).deidentifier.warnings).toEqual([{ code: 'share.suvLost' }]);
});
