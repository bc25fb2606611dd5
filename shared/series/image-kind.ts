// What differs between a stack of voxels and a whole-slide image. General code asks the kind what it can do.

export interface ImageKind {
  readonly name: 'voxels' | 'slide';
  /** Its frames are read whole, and so can be windowed, fused, segmented, measured and given to a model. */
  readonly hasVoxels: boolean;
  /** Its findings can have a role in a follow-up. */
  readonly hasLesions: boolean;
  readonly hasWhiteBackground: boolean;
  /** What a Save of its findings writes. */
  readonly savedObjects: string;
  /** What its positions and directions are measured on. */
  readonly space: 'patient' | 'glass';
  /** In which sizes are stated. They are computed in millimetres. */
  readonly lengthUnit: 'mm' | 'um';
  /** What the viewers of this kind look for in a report. */
  readonly report: {
    /** Positions on the glass hold for every level of a slide, as pixels do not. */
    readonly prefers: 'pixels' | 'positions';
    readonly pixelOrigin?: 'VOLUME';
    /** OHIF cannot draw a POLYGON, and viewers of slides want one. */
    readonly regionType: 'POLYLINE' | 'POLYGON';
    /** A region or a point is the Image Region of TID 1410, of which Slicer would show no number. */
    readonly usesImageRegion: boolean;
    /** A Save deals its groups out to several files. */
    readonly isSplit: boolean;
  };
}

const VOXELS: ImageKind = {
  name: 'voxels',
  hasVoxels: true,
  hasLesions: true,
  hasWhiteBackground: false,
  savedObjects: 'SEG and SR',
  space: 'patient',
  lengthUnit: 'mm',
  report: { prefers: 'pixels', regionType: 'POLYLINE', usesImageRegion: false, isSplit: true },
};

const SLIDE: ImageKind = {
  name: 'slide',
  hasVoxels: false,
  hasLesions: false,
  hasWhiteBackground: true,
  savedObjects: 'ANN, SEG and SR',
  space: 'glass',
  lengthUnit: 'um',
  report: { prefers: 'positions', pixelOrigin: 'VOLUME', regionType: 'POLYGON', usesImageRegion: true, isSplit: false },
};

/** Of a stack, or of its entry in the study list. */
export const kindOf = (stack?: { readonly slide?: unknown }): ImageKind => (stack?.slide ? SLIDE : VOXELS);
