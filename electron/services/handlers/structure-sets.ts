// The calls that write an RT Structure Set, and that find a series for one whose own is absent.
import { InputError } from '../../../shared/errors';
import { message } from '../../../shared/messages/message';
import { shareFrameOfReference } from '../../../shared/series/relation';
import { sourceOf } from '../documents/sources';
import { unusedSeriesNumber } from '../instances/new-instance';
import type { Handlers, Parts } from './parts';

export function structureSetHandlers({ places, studyList, openDocuments, run }: Parts) {
  return {
    async exportStructureSet({ patientKey, stackId, handle, structures: asked }) {
      const patient = openDocuments.get(patientKey);
      const { queue, history } = patient;
      // After the edits that were asked for earlier.
      const { segments } = await queue.add(() => history.document);
      const source = history.sources.get(stackId) ?? sourceOf(studyList, patient, stackId);
      const structures = asked.map(({ id, interpretedType }) => {
        const segment = segments.find((one) => one.id === id);
        if (!segment) throw new InputError(message('segmentGone'));
        const drawnOn = segment.stackId === stackId ? undefined : history.sources.get(segment.stackId)!.image;
        if (drawnOn && !shareFrameOfReference(drawnOn, source.image))
          throw new InputError(message('segmentInOtherFrame', { label: segment.description.label }));
        return { ...segment, interpretedType, drawnOn };
      });
      const seriesNumber = unusedSeriesNumber(
        studyList.filesOf(source.image.studyUid).map(({ series }) => series.number),
      );
      return run('exportStructureSet', { parent: places.pathOf(handle), source, structures, seriesNumber });
    },
    async findSubstitutes({ patientKey, resultId }) {
      const result = studyList.structureSetsOf(patientKey).find(({ id }) => id === resultId);
      if (!result) return [];
      const volumes = studyList.volumesOf(patientKey).filter(({ localizer }) => !localizer);
      return run('findSubstitutes', { path: result.files[0]!.path, candidates: volumes.map(({ image }) => image) });
    },
  } satisfies Partial<Handlers>;
}
