// The calls that give a series' values a meaning: SUV, and maps that are worked out from it.
import { join } from 'node:path';
import { InputError } from '../../../shared/errors';
import { message } from '../../../shared/messages/message';
import { parseEntries } from '../../../shared/suv/entries';
import { folderName } from '../documents/saver';
import { measuredStackIds } from '../documents/suv-units';
import { writeNewFolder } from '../files/atomic-folder';
import { writeAtomically } from '../files/atomic-write';
import { unusedSeriesNumber } from '../instances/new-instance';
import { patientKeyOf } from '../study-list/study-list';
import type { Handlers, Parts } from './parts';
import { withDocument } from './with-document';

export function quantityHandlers(parts: Parts) {
  const { studyList, settings, importer, jobs, suvUnits, run } = parts;

  function seriesOf(stackId: string) {
    const volume = studyList.volume(stackId);
    const series = studyList.seriesOf(stackId)!;
    return { series, channels: series.stacks.find((channels) => channels.includes(volume))! };
  }

  return {
    setSuv({ stackId, kind, entries }) {
      const { series } = seriesOf(stackId);
      if (!series.suv) throw new InputError(message('notPet'));
      const choice = { kind, entries: parseEntries(entries) };
      // In the document's turn, so that one Save never holds numbers in two units.
      return withDocument(parts, patientKeyOf(series.patient), async (patient) => {
        const before = studyList.volume(stackId).image.valuesKey;
        await suvUnits.choose(series, choice);
        if (studyList.volume(stackId).image.valuesKey === before) return;
        jobs.cancel('preview');
        const measured = measuredStackIds(patient.history.document);
        if (series.stacks.flat().some(({ image }) => measured.has(image.id)))
          await patient.commit([{ kind: 'revalued', studyUid: series.study.uid }]);
      });
    },

    async computeAdc({ stackId, bValues }) {
      const parent = settings.saveFolder();
      const { series, channels } = seriesOf(stackId);
      const numbers = studyList.filesOf(series.study.uid).map((file) => file.series.number);
      const request = { channels, bValues, seriesNumber: unusedSeriesNumber(numbers) };
      let saved: { folder: string; seriesUid: string } | undefined;
      await importer.derive('Computing the ADC map', async (options) => {
        const { instance, chunks } = await run('makeAdcMap', request, options);
        const name = `${folderName(series.patient.id, instance.created)} ADC`;
        const folder = await writeNewFolder(parent, name, (partial) =>
          writeAtomically(join(partial, 'ADC.dcm'), chunks, { durable: true }),
        );
        saved = { folder, seriesUid: instance.seriesUid };
      });
      if (!saved) return null;
      const { folder, seriesUid } = saved;
      return { folder, stackId: studyList.series.find(({ uid }) => uid === seriesUid)?.stacks[0]?.[0]?.image.id };
    },
  } satisfies Partial<Handlers>;
}
