// The job of `model run` and `model evaluate`: a case's SEG or SR.
import { InputError } from '../../../shared/errors';
import { voxelCount } from '../../../shared/mask/plane';
import { volumeOf } from '../../../shared/measure/segment';
import { findingOf, UNREVIEWED } from '../../../shared/models/classification';
import { warningsAbout } from '../../../shared/models/inputs';
import { segmentsOf } from '../../../shared/models/segment';
import { explainVolume } from '../../../shared/series/explain-volume';
import { measureStudy } from '../../services/documents/measure-study';
import { encodeStudyReport } from '../../services/documents/study-report';
import { newInstance, resultSourceOf, unusedSeriesNumber } from '../../services/instances/new-instance';
import { newUid } from '../../services/instances/uid';
import type { Model } from '../../services/models/model-folder';
import type { ModelResult } from '../../services/models/run';
import { inputFilesOf } from '../../services/models/tensors';
import { newSeg } from '../../services/segmentations/seg-file';
import { modelThreads } from '../../workers/model-threads';
import { UsageError } from '../command';
import type { Terminal } from '../terminal';
import type { Case } from './cases';
import type { CaseJob } from './cohort';

export const SEG_NAME = 'SEG.dcm';

export const probabilityColumn = (label: string) => `${label} probability`;

function asSeg({ manifest }: Model, { chosen, seriesNumbers }: Case, { digest, outlines, warnings }: ModelResult) {
  const { volume } = chosen[0]!;
  const { image } = volume;
  const segments = segmentsOf(manifest, digest, outlines!, newUid);
  const instance = newInstance(unusedSeriesNumber(seriesNumbers), manifest.name);
  const { chunks } = newSeg(resultSourceOf(volume), instance, segments);
  const values = segments.flatMap(({ mask }) => [voxelCount(mask), volumeOf(mask, image)]);
  return { chunks, values, warnings: [...explainVolume(volume), ...warnings] };
}

async function asReport({ manifest }: Model, one: Case, { digest, probabilities = [], warnings }: ModelResult) {
  const volumes = one.chosen.map(({ volume }) => volume);
  const images = volumes.map(({ image }) => image);
  const inputWarnings = [...warningsAbout(manifest, one.chosen), ...warnings];
  const finding = findingOf({ manifest, digest, probabilities, images, warnings: inputWarnings }, newUid(), UNREVIEWED);
  const report = encodeStudyReport(
    await measureStudy(volumes, { findings: [finding] }, one.seriesNumbers),
    manifest.name,
  );
  return { chunks: [report], values: probabilities, warnings };
}

/** A cohort's networks are checked first, so that a broken one is not blamed on each case. */
export async function inferenceJob(
  model: Model,
  { asProbabilities = false, isCohort = true },
  terminal: Terminal,
): Promise<CaseJob> {
  const { manifest } = model;
  const segments = manifest.task === 'segmentation';
  if (asProbabilities && !segments) throw new UsageError('--probabilities is for a segmentation model');
  const run = await modelThreads();
  const checked = isCohort && (await run('checkModel', model));
  return {
    manifest,
    settings: [checked, asProbabilities],
    fileName: segments ? SEG_NAME : 'SR.dcm',
    columns: manifest.outputs.flatMap(({ label }) =>
      segments ? [`${label} voxels`, `${label} volumeMm3`] : probabilityColumn(label),
    ),
    async work(one) {
      const request = { model, inputs: inputFilesOf(manifest, one.chosen), asProbabilities };
      const result = await run('runModel', request, {
        onProgress: (done, total) => terminal.progress('Running the model:', done, total),
      });
      terminal.progress('', 1, 1);
      const { digest, runtimeSeconds } = result;
      if (checked && digest !== checked) throw new InputError("the model's files have changed since the cohort began");
      return { ...(await (segments ? asSeg : asReport)(model, one, result)), details: { digest, runtimeSeconds } };
    },
  };
}
