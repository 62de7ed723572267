import ort from 'onnxruntime-node';
import { CHANNELS, type Pixels } from './pixels.js';
import { type PlaneShape, type Region, samplePlanes } from './sample-planes.js';

export type ImageModel = (pixels: Pixels, region: Region, shape: PlaneShape) => Promise<Float32Array>;

const ERRORS_ONLY = 3;

/** An ONNX model from one picture to one tensor. It loads on its first call. */
export function imageModel(path: string): ImageModel {
  let loading: Promise<ort.InferenceSession> | undefined;
  return async function run(pixels, region, shape) {
    loading ??= ort.InferenceSession.create(path, {
      intraOpNumThreads: 1,
      interOpNumThreads: 1,
      // Pictures come in every size, and a plan kept for each size would grow without end.
      enableMemPattern: false,
      logSeverityLevel: ERRORS_ONLY,
    });
    const session = await loading;
    const [inputName = ''] = session.inputNames;
    const dimensions = [1, CHANNELS, shape.height, shape.width];
    const input = new ort.Tensor('float32', samplePlanes(pixels, region, shape), dimensions);
    const [output] = Object.values(await session.run({ [inputName]: input }));
    return output?.data as Float32Array;
  };
}
