// What a worker can be asked to do. Input and result must survive structured cloning.
import type { LabelTarget } from '../../shared/formats/labels/place';
import type { ImageStack } from '../../shared/series/image-stack';
import type { SampleId } from '../../shared/samples/catalogue';
import type { CarryRequest } from '../services/documents/guests';
import { measureMasks } from '../services/documents/meter';
import type { OperateRequest } from '../services/documents/operate';
import type { ReportsRequest } from '../services/documents/read-reports';
import type { ResultRequest } from '../services/documents/read-result';
import type { StudyToSave } from '../services/documents/study-report';
import type { SaveRequest } from '../services/documents/write-save';
import type { HandOverRequest } from '../services/hand-over/write';
import { rescanPaths } from '../services/import/scan';
import type { RescanRequest } from '../services/library/rescan';
import { makeThumbnail, readSlab } from '../services/library/voxels';
import type { AdcRequest } from '../services/maps/adc';
import type { Model } from '../services/models/model-folder';
import type { ModelRequest } from '../services/models/run';
import type { TensorRequest } from '../services/models/tensors';
import type { ExportRequest } from '../services/results/export-segments';
import type { StructureSetRequest } from '../services/results/export-structure-set';
import type { GeoJsonRequest, ImportRequest } from '../services/slides/annotation-files';
import type { OverlayRequest, OverlaySource } from '../services/slides/overlays';
import type { PictureRequest } from '../services/slides/pictures';
import type { PreviewRequest } from '../services/share/preview';
import type { ShareTask } from '../services/share/task';
import type { MakeStateRequest, ReadStateRequest } from '../services/results/state-file';
import type { OnProgress } from './pool';

const PROGRESS_INTERVAL_MS = 80;

function seldom(onProgress: OnProgress): OnProgress {
  let reportedAt = 0;
  return (done, total) => {
    if (performance.now() - reportedAt < PROGRESS_INTERVAL_MS) return;
    reportedAt = performance.now();
    onProgress(done, total);
  };
}

// The larger ones load on first use, so that a thread starts quickly.
export const TASKS = {
  scan: ({ path, known }: { path: string; known: ReadonlyMap<string, string> }) => rescanPaths([path], known),
  rescanOrigins: async (request: RescanRequest, onProgress: OnProgress) =>
    (await import('../services/library/rescan')).rescanOrigins(request, seldom(onProgress)),
  readSlab,
  makeThumbnail,
  measureMasks,
  operate: async (request: OperateRequest) => (await import('../services/documents/operate')).operate(request),
  rehearse: async () => (await import('../services/documents/operate')).rehearse(),
  readResult: async (request: ResultRequest) => (await import('../services/documents/read-result')).readResult(request),
  readReports: async (request: ReportsRequest) =>
    (await import('../services/documents/read-reports')).readReports(request),
  compareWithReport: async (request: { study: StudyToSave; paths: string[] }) =>
    (await import('../services/documents/read-reports')).compareWithReport(request),
  writeSave: async (request: SaveRequest) => (await import('../services/documents/write-save')).writeSave(request),
  carrySegments: async (request: CarryRequest) => (await import('../services/documents/guests')).carrySegments(request),
  findLabelFiles: async (request: { paths: readonly string[]; drops: readonly string[] }) =>
    (await import('../services/import/label-drop')).findLabelFiles(request),
  readGivenLabels: async (request: { paths: readonly string[]; image: LabelTarget }) =>
    (await import('../services/import/label-drop')).readGivenLabels(request),
  exportSegments: async (request: ExportRequest) =>
    (await import('../services/results/export-segments')).exportSegments(request),
  exportStructureSet: async (request: StructureSetRequest) =>
    (await import('../services/results/export-structure-set')).exportStructureSet(request),
  findSubstitutes: async (request: { path: string; candidates: readonly ImageStack[] }) =>
    (await import('../services/import/label-sources')).findSubstitutes(request),
  readState: async (request: ReadStateRequest) =>
    (await import('../services/results/state-file')).readStateFile(request),
  makeState: async (request: MakeStateRequest) =>
    (await import('../services/results/state-file')).makeStateFile(request),
  readTerminology: async (path: string) => (await import('../services/import/terminology')).readTerminologyFile(path),
  makeAdcMap: async (request: AdcRequest, onProgress: OnProgress) =>
    (await import('../services/maps/adc')).makeAdcMap(request, onProgress),
  writeHandOver: async (request: HandOverRequest) =>
    (await import('../services/hand-over/write')).writeHandOver(request),
  share: async (task: ShareTask, onProgress: OnProgress) =>
    (await import('../services/share/task')).runShareTask(task, onProgress),
  previewPicture: async (request: PreviewRequest) =>
    (await import('../services/share/preview')).previewPicture(request),
  checkModel: async (model: Model) => (await import('../services/models/run')).checkModel(model),
  runModel: async (request: ModelRequest, onProgress: OnProgress) =>
    (await import('../services/models/run')).runModel(request, onProgress),
  pictureModelInputs: async (request: TensorRequest, onProgress: OnProgress) =>
    (await import('../services/models/tensors')).pictureInputs(request, onProgress),
  readOutline: async (paths: readonly [string, ...string[]]) =>
    (await import('../services/results/report-file')).readWholeOutline(paths),
  readPicture: async (request: PictureRequest) => (await import('../services/slides/pictures')).readPicture(request),
  readOverlay: async (request: OverlayRequest) => (await import('../services/slides/overlays')).readOverlay(request),
  describeOverlay: async (source: OverlaySource) =>
    (await import('../services/slides/overlays')).describeOverlay(source),
  readColorChart: async (request: { path: string; pathId: string }) =>
    (await import('../services/slides/colors')).readColorChart(request),
  readShapes: async (request: { folder: string; key: string }) =>
    (await import('../services/slides/shape-store')).readPacked(request),
  importAnnotations: async (request: ImportRequest) =>
    (await import('../services/slides/annotation-files')).importAnnotations(request),
  exportGeoJson: async (request: GeoJsonRequest) =>
    (await import('../services/slides/annotation-files')).exportGeoJson(request),
  readTags: async (path: string) => (await import('../services/files/tags')).readTags(path),
  readDocument: async (path: string) => {
    const { bytes, ...rest } = (await import('../services/files/tags')).readEncapsulatedDocument(path);
    return { ...rest, bytes: bytes.slice() };
  },
  writeSample: async ({ id, folder }: { id: SampleId; folder: string }) =>
    (await import('../services/samples')).writeSample(id, folder),
};
