// This release of the package leaves out its types. It exports those of the package that it wraps.
declare module 'onnxruntime-node' {
  export * from 'onnxruntime-common';
}
