// Other programs' reports, opened, edited and saved. DCMTK's dump is the judge of what survives.
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readReport } from '../../electron/library/reports';
import { PSA } from '../../shared/follow-up/criteria/pi-rads';
import { valueRows } from '../../shared/formats/sr/value-table';
import { sizesOf } from '../../shared/measure/markup';
import { sct } from '../../shared/terminology/code';
import { python } from '../interop/support';
import { CORPUS, dciodvfyErrors, hasCorpus, hasProgram, PYTHON } from '../support/outside';
import { partsOf } from '../support/saves-on-disk';
import { connect, makeDesk } from './client';

/** The content items, each as a line without its depth. */
function dump(path) {
  const text = execFileSync('dsrdump', ['-q', '-Ee', '-Ec', '-Ev', '-Ph', '+Pc', '+Pl', '+Pu', '+U8', path], {
    encoding: 'utf8',
  });
  return text.split('\n').map((line) => line.trim().replace(/ {2}#.*|=(SEPARATE|CONTINUOUS)/g, ''));
}

/** The names of the items that a finding holds are written in today's codes. */
function lostFrom(before, after) {
  const kept = new Set(partsOf(after).flatMap(dump));
  const renamed = (line) =>
    line
      .replace('G-C0E3,SRT,"Finding Site"', '363698007,SCT,"Finding Site"')
      .replace('G-A1F8,SRT,"Topographical Modifier"', '106233006,SCT,"Topographical modifier"');
  return dump(before).filter((line) => !/Language of|Country of|Tracking/.test(line) && !kept.has(renamed(line)));
}

async function openResult(desk, ...paths) {
  const client = await connect(desk.profile);
  for (const path of paths) await client.open(path);
  const { warnings } = await client.call('openResult', {
    resultId: client.study.otherResults.find(({ kinds }) => kinds.includes('sr')).id,
  });
  return { client, warnings };
}

async function saveAgainFromFiles(desk, client, images) {
  await client.close();
  rmSync(desk.profile, { recursive: true });
  const next = await connect(desk.profile);
  for (const path of [images, desk.saves]) await next.open(path);
  await next.call('openDocument');
  await next.edit('addFindings', { findings: [{ id: 'second' }] });
  return { next, path: join(await next.saveTo(desk.saves), 'SR.dcm') };
}

const WRITE_ODD_REPORT = `
import pydicom
from pydicom import Dataset
from pydicom.dataset import FileMetaDataset
image = pydicom.dcmread(args[0])
def made(**values):
    item = Dataset()
    for key, value in values.items(): setattr(item, key, value)
    return item
code = lambda value, meaning, scheme="99ODD": [made(CodeValue=value, CodingSchemeDesignator=scheme, CodeMeaning=meaning)]
def item(relationship, kind, name, *children, **values):
    return made(RelationshipType=relationship, ValueType=kind, ConceptNameCodeSequence=name, **values, **({"ContentSequence": list(children)} if children else {}))
box = lambda name, *children: item("CONTAINS", "CONTAINER", name, *children, ContinuityOfContent="SEPARATE")
number = lambda name, value, unit, *children: item("CONTAINS", "NUM", name, *children, MeasuredValueSequence=[made(NumericValue=value, MeasurementUnitsCodeSequence=code(unit, unit, "UCUM"))])
source = lambda uid: item("SELECTED FROM", "IMAGE", code("121324", "Source image", "DCM"), ReferencedSOPSequence=[made(ReferencedSOPClassUID=image.SOPClassUID, ReferencedSOPInstanceUID=uid)])
def group(label, uid, *children):
    return box(code("125007", "Measurement Group", "DCM"),
        item("HAS OBS CONTEXT", "TEXT", code("112039", "Tracking Identifier", "DCM"), TextValue=label),
        item("HAS OBS CONTEXT", "UIDREF", code("112040", "Tracking Unique Identifier", "DCM"), UID=uid), *children)
region = lambda uid, kind, *at: item("CONTAINS", "SCOORD", code("111030", "Image Region", "DCM"), source(uid), GraphicType=kind, GraphicData=list(at))
entropy = number(code("E1", "Энтропия"), "3.25", "1", made(RelationshipType="INFERRED FROM", ReferencedContentItemIdentifier=[1, 2, 1, 3]))
entropy.private_block(0x0099, "ODD", create=True).add_new(1, "LO", "private")
root = box(code("126001", "Oncology Measurement Report", "DCM"),
    item("HAS OBS CONTEXT", "PNAME", code("121008", "Person Observer Name", "DCM"), PersonName="Иванов^Иван"),
    box(code("126010", "Imaging Measurements", "DCM"),
        group("Узел", "1.2.71", region(image.SOPInstanceUID, "CIRCLE", 10, 10, 14, 10), number(code("42798000", "Area", "SCT"), "0.4712", "cm2"), entropy,
            box(code("B1", "Nested"), item("CONTAINS", "DATETIME", code("D1", "When"), DateTime="20200102030405"))),
        group("Elsewhere", "1.2.71", region("1.2.72.1", "POLYLINE", 1, 1, 4, 5), number(code("410668003", "Length", "SCT"), "5", "mm"),
            item("CONTAINS", "CODE", code("121071", "Finding", "DCM"), item("HAS CONCEPT MOD", "CODE", code("C1", "Certainty"), ConceptCodeSequence=code("C2", "Low")), ConceptCodeSequence=code("K1", "Odd kind")))),
    box(code("C0034375", "Qualitative Evaluations", "UMLS"), item("CONTAINS", "DATE", code("D2", "Since"), Date="20190101")),
    box(code("126011", "Derived Imaging Measurements", "DCM"), number(code("T1", "Burden"), "17", "mm")))
del root.RelationshipType
evidence = [made(StudyInstanceUID=image.StudyInstanceUID, ReferencedSeriesSequence=[
    made(SeriesInstanceUID=series, ReferencedSOPSequence=[made(ReferencedSOPClassUID=image.SOPClassUID, ReferencedSOPInstanceUID=uid)])
    for series, uid in [(image.SeriesInstanceUID, image.SOPInstanceUID), ("1.2.72", "1.2.72.1")]])]
root.update(made(SpecificCharacterSet="ISO_IR 144", SOPClassUID="1.2.840.10008.5.1.4.1.1.88.33", SOPInstanceUID="1.2.70.1", SeriesInstanceUID="1.2.70", Modality="SR",
    StudyInstanceUID=image.StudyInstanceUID, PatientID=image.PatientID, PatientName=image.PatientName, Manufacturer="Odd", CompletionFlag="COMPLETE",
    VerificationFlag="UNVERIFIED", ContentDate="20200102", ContentTime="0304", CurrentRequestedProcedureEvidenceSequence=evidence))
root.file_meta = FileMetaDataset()
root.file_meta.TransferSyntaxUID = "1.2.840.10008.1.2"
root.save_as(args[1], enforce_file_format=True)
result = None
`;

const PRIVATE_VALUES = `
import pydicom
result = [bytes(element.value).strip().decode() if isinstance(element.value, bytes) else element.value for element in pydicom.dcmread(args[0]).iterall() if element.tag.is_private]
`;

describe.skipIf(!PYTHON || !hasProgram('dsrdump'))(
  'a report in Cyrillic and implicit encoding, with content that nobody knows',
  () => {
    async function begin() {
      const desk = makeDesk();
      const original = join(desk.root, 'odd.dcm');
      python(WRITE_ODD_REPORT, desk.files[2], original);
      return { desk, original, ...(await openResult(desk, desk.images, original)) };
    }

    test('is drawn, says what is missing, and is whole after two saves', async () => {
      const { desk, original, client, warnings } = await begin();
      expect(warnings).toEqual([{ code: 'report.imageNotOpen', label: 'Elsewhere' }]);
      // A circle of 4 pixels, which measure 1.25 by 0.75 mm.
      expect(sizesOf(client.document.markups[0]).slice(1, 3)).toEqual([
        ['majorAxis', expect.closeTo(10, 5)],
        ['minorAxis', expect.closeTo(6, 5)],
      ]);
      const [node, elsewhere] = client.document.findings;
      expect([node.label, node.trackingUid === elsewhere.trackingUid, elsewhere.carried[0].values]).toMatchObject([
        'Узел',
        false,
        [{ name: 'Length', value: 5 }],
      ]);

      await client.edit('describeFinding', { id: node.id, label: 'Renamed' });
      const first = join(await client.saveTo(desk.saves), 'SR.dcm');
      expect(readReport(first).predecessorUids).toEqual(['1.2.70.1']);
      const { next, path: second } = await saveAgainFromFiles(desk, client, desk.images);
      expect(next.status.studies[0].warnings).toEqual([]);
      for (const path of [first, second]) {
        // The item that stood for another by reference is now a copy of it.
        expect(lostFrom(original, path)).toEqual([expect.stringContaining('inferred from 1.2.1.3')]);
        expect(python(PRIVATE_VALUES, path)).toEqual(['ODD', 'private']);
        if (hasProgram('dciodvfy')) expect(dciodvfyErrors(path)).toEqual([]);
      }
      expect(readReport(second).groups.map(({ trackingId }) => trackingId)).toEqual([
        'Renamed',
        'Elsewhere',
        'Finding 3',
      ]);
    });

    test('goes whole with a shape into another finding, and its evaluations join those of the reader', async () => {
      const { desk, original, client } = await begin();
      await client.edit('addFindings', { findings: [{ id: 'mine', label: 'Mine' }] });
      await client.edit('joinFinding', { id: client.document.markups[0].id, findingId: 'mine' });
      await client.edit('describeStudy', { evaluations: [PSA.edit(4)] });
      const path = join(await client.saveTo(desk.saves), 'SR.dcm');
      expect(lostFrom(original, path)).toEqual([expect.stringContaining('inferred from 1.2.1.3')]);
      expect(readReport(path).groups.map(({ trackingId }) => trackingId)).toEqual(['Elsewhere', 'Mine']);
      expect(dump(path).filter((line) => line.includes('Qualitative Evaluations'))).toHaveLength(1);
    });

    test('gives up the sizes of an outline that is edited, and marks the values that cannot be measured again', async () => {
      const { desk, client } = await begin();
      const { id, points } = client.document.markups[0];
      const centre = points[0].map((value, axis) => (value + points[1][axis]) / 2);
      await client.edit('moveMarkup', {
        id,
        points: points.map((point) => point.map((value, axis) => (value + centre[axis]) / 2)),
      });
      const type = sct('4147007', 'Mass');
      await client.edit('describeFinding', { id: client.document.findings[1].id, type });
      await client.saveTo(desk.saves);
      const { path } = await saveAgainFromFiles(desk, client, desk.images);
      const [own, outdated, retyped] = readReport(path).groups;
      expect(valueRows(outdated)).toMatchObject([{ value: 3.25, remarks: 'before the outline was edited' }]);
      expect(retyped.finding).toEqual(type);
      expect(own.measurements[0]).toMatchObject({
        concept: { value: '42798000' },
        value: expect.closeTo(3.75 * Math.PI, 3),
      });
      expect(outdated).toMatchObject({
        trackingUid: '1.2.71',
        isOutdated: true,
        regions: [],
        measurements: [{ value: 3.25, graphic: undefined }],
      });
      expect(partsOf(path).flatMap(dump).join()).toMatch(/Иванов.*20200102030405/);
    });
  },
);

describe.skipIf(!hasCorpus || !hasProgram('dsrdump'))('reports of the corpus', () => {
  test.each([
    ['sr_document.dcm', ['circle']],
    ['sr_document_with_multiple_groups.dcm', ['circle', 'path', 'point']],
  ])('%s is drawn on its image, and nothing of it is lost in a Save', async (name, shapes) => {
    const desk = makeDesk();
    const [image, original] = [join(CORPUS, 'images/CT_small.dcm'), join(CORPUS, 'sr', name)];
    const { client } = await openResult(desk, image, original);
    expect(client.document.markups.map(({ shape }) => shape)).toEqual(shapes);
    await client.edit('addFindings', { findings: [{ id: 'first' }] });
    await client.saveTo(desk.saves);
    const { path } = await saveAgainFromFiles(desk, client, image);
    expect(lostFrom(original, path)).toEqual([]);
  });

  test("dcmqi's report is linked to its SEG, and its values go with the segment into a Save", async () => {
    const desk = makeDesk();
    const [seg, original] = ['seg', 'sr'].map((folder) => join(CORPUS, folder, 'pet-tumour.dcm'));
    const { client } = await openResult(desk, seg, original);
    const [[finding], [segment]] = [client.document.findings, client.document.segments];
    expect([finding.label, segment.findingId, finding.carried[0].values[0].value]).toEqual([
      'primary tumor',
      finding.id,
      6.01529,
    ]);
    await client.edit('describeFinding', { id: finding.id, comment: 'Seen' });
    const folder = await client.saveTo(desk.saves);
    expect(lostFrom(original, join(folder, 'SR.dcm'))).toEqual([expect.stringContaining('Referenced Segment')]);
    expect(readReport(join(folder, 'SR.dcm')).groups).toMatchObject([{ isOutdated: false, comments: ['Seen'] }]);
  });
});
