import { z } from 'zod';
import { labelMapSchema, ownClassifierSchema } from '../own-classifier-settings.js';

export const onnxClassifierSettingsSchema = ownClassifierSchema.extend({
  folder: z.string().min(1).describe('Holds config.json, tokenizer.json and the model.'),
  file: z
    .string()
    .min(1)
    .optional()
    .describe('The model, within the folder. By default model.onnx or onnx/model.onnx.'),
  labels: labelMapSchema,
  activation: z.enum(['softmax', 'sigmoid']).optional().describe('By default, as config.json implies.'),
  window_tokens: z.int().min(16).optional().describe("By default the model's limit, up to 512."),
  timeout_ms: z.int().min(1).optional().describe("Replaces the policy's deadline, for a slow model."),
});

export type OnnxClassifierSettings = z.output<typeof onnxClassifierSettingsSchema>;
