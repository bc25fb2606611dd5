// What OHIF's SR extension runs on. `npm test` bundles it, since Node cannot import these packages as they are.
export * as adapters from '@cornerstonejs/adapters';
export * as core from '@cornerstonejs/core';
export * as dcmjs from 'dcmjs';
export * as glMatrix from 'gl-matrix';
