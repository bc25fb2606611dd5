// dcmjs ships no types; these cover what we call.
declare module 'dcmjs' {
  export const data: {
    DicomMetaDictionary: {
      nameMap: Record<string, { tag: string; vr: string; version?: string }>;
    };
  };
}
