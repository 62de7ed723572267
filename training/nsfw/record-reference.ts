// Records what nsfwjs itself says about the test patterns, for the test of the converted model.
// Usage: npx tsx training/nsfw/record-reference.ts FOLDER_WITH_NODE_MODULES > test/media/fixtures/nsfwjs.json
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { PATTERN_SEEDS, pattern } from '../../test/media/pattern.js';

const require = createRequire(resolve(process.argv[2] ?? '.', 'package.json'));
// nsfwjs greets on standard output.
console.info = console.error;
const tensorflow = require('@tensorflow/tfjs');
const model = await require('nsfwjs').load('MobileNetV2');

const outputs = [];
for (const seed of PATTERN_SEEDS) {
  const { data, width, height } = pattern(seed);
  const classes: { className: string; probability: number }[] = await model.classify(
    tensorflow.tensor3d(data, [height, width, 3], 'int32'),
  );
  const named = classes.map(({ className, probability }) => [className.toLowerCase(), probability]);
  outputs.push({ seed, classes: Object.fromEntries(named) });
}
console.log(JSON.stringify(outputs, null, 2));
