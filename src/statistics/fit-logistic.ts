import { setImmediate as nextTurn } from 'node:timers/promises';
import { sigmoid } from './logistic.js';
import { dot } from './vectors.js';

const STEPS = 400;
const LEARNING_RATE = 0.05;
const MOMENTUM = 0.9;
const SCALE_MEMORY = 0.99;

export interface Example {
  features: ArrayLike<number>;
  /** From 0 to 1. */
  target: number;
  /** Log-odds that the model corrects. */
  offset?: number;
}

export interface LinearModel {
  weights: number[];
  bias: number;
}

export function logOdds({ weights, bias }: LinearModel, features: ArrayLike<number>): number {
  return dot(weights, features) + bias;
}

/**
 * Logistic regression by full-batch Adam. The L2 `penalty` pulls the weights towards `start`, so that a few
 * examples move a model that already works only a little. Other work gets a turn after each step.
 */
export async function fitLogistic(
  examples: Example[],
  start: LinearModel,
  penalty: number,
): Promise<LinearModel> {
  const size = start.weights.length;
  const parameters = Float64Array.from([...start.weights, start.bias]);
  const velocity = new Float64Array(size + 1);
  const scale = new Float64Array(size + 1);
  const current = (): LinearModel => ({
    weights: Array.from(parameters.subarray(0, size)),
    bias: parameters[size] ?? 0,
  });

  for (let step = 1; step <= STEPS; step++) {
    const model = current();
    const gradient = Float64Array.from(
      parameters,
      (value, index) => penalty * (value - (start.weights[index] ?? value)),
    );
    for (const { features, target, offset = 0 } of examples) {
      const error = sigmoid(offset + logOdds(model, features)) - target;
      for (let index = 0; index <= size; index++)
        gradient[index] = (gradient[index] ?? 0) + error * (features[index] ?? 1);
    }
    const rate = LEARNING_RATE * (1 - step / (STEPS + 1));
    gradient.forEach((slope, index) => {
      const moved = MOMENTUM * (velocity[index] ?? 0) + (1 - MOMENTUM) * slope;
      const squared = SCALE_MEMORY * (scale[index] ?? 0) + (1 - SCALE_MEMORY) * slope ** 2;
      velocity[index] = moved;
      scale[index] = squared;
      const stride =
        moved / (1 - MOMENTUM ** step) / (Math.sqrt(squared / (1 - SCALE_MEMORY ** step)) + 1e-8);
      parameters[index] = (parameters[index] ?? 0) - rate * stride;
    });
    await nextTurn();
  }
  return current();
}
