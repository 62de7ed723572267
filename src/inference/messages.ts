/** One model input, special tokens included. */
export interface Sequence {
  ids: number[];
  /** All zero where absent. */
  typeIds?: number[];
}

/** A model's outputs for one sequence, flattened, by name. */
export type Outputs = Record<string, Float32Array>;

export interface Task extends Sequence {
  /** The path of an ONNX file. */
  model: string;
  /** The outputs to send back. By default, all. */
  outputs?: string[] | undefined;
}

/** A batch is an array of tasks, and its reply an array of these, in the same order. */
export type TaskResult = { outputs: Outputs } | { error: string };

export interface WorkerSettings {
  threads: number;
  provider: string;
  /** The package or path of the ONNX Runtime build to load. */
  runtime: string;
}
