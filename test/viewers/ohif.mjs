// node ohif.mjs FILE...: loads each SR among the files with OHIF's own code, and prints what it would draw.
// The rest of the viewer is stood in for: its services, its image ids and the store of annotations.
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { compileFunction } from 'node:vm';
import { OHIF_EXTENSION, OHIF_LIBRARIES } from '../../build/viewer-tools.mjs';

for (const level of ['log', 'info', 'warn', 'error']) console[level] = () => {};
const { adapters, core, dcmjs, glMatrix } = createRequire(import.meta.url)(OHIF_LIBRARIES);
const { MeasurementReport, Length } = adapters.adaptersSR.Cornerstone3D;

const instances = process.argv.slice(2).map((path) => {
  const { dict } = dcmjs.data.DicomMessage.readFile(new Uint8Array(readFileSync(path)).buffer);
  return { path, data: dcmjs.data.DicomMetaDictionary.naturalizeDataset(dict) };
});
const images = instances.map(({ data }) => data).filter((data) => data.ImagePositionPatient);

core.metaData.addProvider((type, imageId) => {
  const image = images.find(({ SOPInstanceUID }) => SOPInstanceUID === imageId);
  if (type !== 'imagePlaneModule' || !image) return undefined;
  return {
    frameOfReferenceUID: image.FrameOfReferenceUID,
    imagePositionPatient: image.ImagePositionPatient,
    rowCosines: image.ImageOrientationPatient.slice(0, 3),
    columnCosines: image.ImageOrientationPatient.slice(3),
    rowPixelSpacing: image.PixelSpacing[0],
    columnPixelSpacing: image.PixelSpacing[1],
  };
});

let annotations = [];
const SR_CLASSES = { BasicTextSR: 11, EnhancedSR: 22, ComprehensiveSR: 33, Comprehensive3DSR: 34 };
const MODULES = {
  '@cornerstonejs/adapters': adapters,
  '@cornerstonejs/core': core,
  'gl-matrix': glMatrix,
  '@cornerstonejs/tools': {
    AnnotationTool: class {},
    annotation: { state: { addAnnotation: (annotation) => annotations.push(annotation) } },
  },
  '@ohif/extension-cornerstone': { Enums: {} },
  '@ohif/i18n': { t: (text) => text },
  '@ohif/core': {
    classes: { MetadataProvider: { getUIDsFromImageID: (SOPInstanceUID) => ({ SOPInstanceUID }) } },
    utils: {
      sopClassDictionary: Object.fromEntries(
        Object.entries(SR_CLASSES).map(([name, last]) => [name, `1.2.840.10008.5.1.4.1.1.88.${last}`]),
      ),
      guid: () => crypto.randomUUID(),
      sortStudyInstances: (all) => all,
      sortDisplaySetsCopy: (all) => [...all],
    },
  },
};

const module = { exports: {} };
const define = compileFunction(readFileSync(OHIF_EXTENSION, 'utf8'), ['module', 'exports', 'require']);
define(module, module.exports, (name) => MODULES[name] ?? {});

const activeDisplaySets = [...new Set(images.map(({ SeriesInstanceUID }) => SeriesInstanceUID))].map((uid) => {
  const own = images.filter(({ SeriesInstanceUID }) => SeriesInstanceUID === uid);
  const imageIds = own.map(({ SOPInstanceUID }) => SOPInstanceUID);
  return { displaySetInstanceUID: uid, FrameOfReferenceUID: own[0].FrameOfReferenceUID, imageIds };
});
const tools = [...MeasurementReport.measurementAdapterByToolType.keys()];
const [handler] = module.exports.default.getSopClassHandlerModule({
  extensionManager: { getDataSources: () => [{ getImageIdsForDisplaySet: ({ imageIds }) => imageIds }] },
  servicesManager: {
    services: {
      displaySetService: { activeDisplaySets, subscribe() {}, EVENTS: {} },
      measurementService: { getSourceMappings: () => tools.map((annotationType) => ({ annotationType })) },
      customizationService: { getCustomization() {} },
    },
  },
});

/** OHIF picks an adapter by its own tracking identifiers only, so here the one for lengths is named outright. */
function lengthsIn(report) {
  const imageIds = Object.fromEntries(images.map(({ SOPInstanceUID: uid }) => [`${uid}:1`, uid]));
  const isLength = (item) => item.ConceptNameCodeSequence.CodeMeaning === 'Length';
  const getToolClass = (group) => (group.ContentSequence.some(isLength) ? Length : undefined);
  const { Length: found = [] } = MeasurementReport.generateToolState(report, imageIds, core.metaData, { getToolClass });
  return found.map(({ TrackingUniqueIdentifier: trackingUid, annotation: { data } }) => ({
    trackingUid,
    points: data.handles.points.map((point) => [...point]),
    mm: Object.values(data.cachedStats)[0]?.length,
  }));
}

const reports = [];
for (const { path, data } of instances.filter(({ data }) => data.Modality === 'SR')) {
  annotations = [];
  const [displaySet] = handler.getDisplaySetsFromSeries([data]);
  const error = await displaySet.load().then(() => undefined, String);
  reports.push({
    path,
    error,
    offersEditing: displaySet.isRehydratable,
    drawn: annotations.map(({ data: { TrackingUniqueIdentifier, labels, renderableData } }) => ({
      trackingUid: TrackingUniqueIdentifier,
      labels,
      shapes: Object.entries(renderableData).flatMap(([type, lines]) =>
        lines.map((points) => ({ type, points: points.map((point) => [...point]) })),
      ),
    })),
    lengths: lengthsIn(data),
  });
}
writeFileSync(1, JSON.stringify(reports));
