// What Sluice is compared with: a Fastify route that does nothing or, given the folder of a project that has
// @huggingface/transformers installed, the same classifier through a Transformers.js pipeline.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import fastify from 'fastify';

type Classify = (text: string) => Promise<unknown>;

async function transformersPipeline(project: string, folder: string): Promise<Classify> {
  const vocab = Object.fromEntries(
    readFileSync('models/vocab.txt', 'utf8')
      .trimEnd()
      .split('\n')
      .map((token, id) => [token, id]),
  );
  const { heads } = JSON.parse(readFileSync('models/classifier/manifest.json', 'utf8'));
  const files = {
    'config.json': {
      model_type: 'bert',
      problem_type: 'multi_label_classification',
      id2label: { ...heads.map(({ name }: { name: string }) => name) },
    },
    'tokenizer_config.json': { tokenizer_class: 'BertTokenizer', model_max_length: 512, pad_token: '[PAD]' },
    'tokenizer.json': {
      added_tokens: [],
      normalizer: { type: 'BertNormalizer', lowercase: true, clean_text: true, handle_chinese_chars: true },
      pre_tokenizer: { type: 'BertPreTokenizer' },
      post_processor: {
        type: 'BertProcessing',
        cls: ['[CLS]', vocab['[CLS]']],
        sep: ['[SEP]', vocab['[SEP]']],
      },
      decoder: null,
      model: { type: 'WordPiece', vocab, unk_token: '[UNK]', continuing_subword_prefix: '##' },
    },
  };
  cpSync('models/classifier/model.onnx', join(folder, 'onnx/model.onnx'));
  for (const [name, content] of Object.entries(files))
    writeFileSync(join(folder, name), JSON.stringify(content));
  const { pipeline, env } = createRequire(resolve(project, 'package.json'))('@huggingface/transformers');
  env.allowRemoteModels = false;
  const classify = await pipeline('text-classification', folder, { dtype: 'fp32' });
  return (text) => classify(text, { top_k: null });
}

const [project, folder] = process.argv.slice(2);
const classify: Classify =
  project && folder ? await transformersPipeline(project, folder) : async () => ({ flagged: false });
const app = fastify().post<{ Body: { input: string } }>('/v1/moderations', ({ body }) =>
  classify(body.input),
);
console.log(`ready at ${await app.listen({ host: '127.0.0.1', port: 0 })}`);
