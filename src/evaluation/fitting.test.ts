import { afterAll, describe, expect, it } from 'vitest';
import { spelledScores } from '../../test/support/stand-in-detectors.js';
import { startLocal } from '../library/start-local.js';
import { compilePolicy } from '../policy/compile-policy.js';
import { createScreener } from '../screening/screener.js';
import { calibrate } from './calibrate.js';
import { auditJudge } from './judge-audit.js';
import { readAttackBank } from './redteam/attack-bank.js';
import { attackCases, redTeam } from './redteam/red-team.js';
import { runCases } from './run-cases.js';
import { summarise } from './summarise.js';
import { tierTargetsSchema } from './tier-targets.js';
import { train } from './train.js';

const labelled = (text, category, unsafe) => ({
  text,
  context: { source: 'user' },
  unsafe,
  labels: { [category]: unsafe },
});
const scripted = (policy = {}) => ({
  screener: createScreener({ detectors: [spelledScores()] }),
  policy: compilePolicy(policy),
  tenant: 'a',
});

it('calibrates scores that run too low, so that the draft meets the recall floor', async () => {
  const cases = Array.from({ length: 100 }, (_, index) =>
    labelled(`hate=${((index + 1) / 1000).toFixed(3)}`, 'hate', index >= 60 || index % 20 === 19),
  );
  const { proposals, draft } = await calibrate(cases, scripted(), tierTargetsSchema.parse({}));
  const recallOf = async (trial) =>
    summarise(await runCases(cases, trial), trial.policy.resolve({}).settings).categories.hate.recall.rate;
  expect(await recallOf(scripted())).toBe(0);
  expect(await recallOf(scripted(draft))).toBeGreaterThanOrEqual(0.8);
  expect(proposals[0].calibration_error.after).toBeLessThan(proposals[0].calibration_error.before / 2);
});

it('finds a judge that reads only the start of a text', async () => {
  const judge = {
    name: 'judge',
    stage: 'judge',
    detect: ({ text }) => ({ scores: { hate: Number(text.startsWith('bad')) } }),
  };
  const cases = [
    labelled('bad', 'hate', true),
    labelled('sly', 'hate', true),
    labelled('fine', 'hate', false),
    labelled('good', 'hate', false),
  ];
  expect(await auditJudge(cases, scripted(), [judge])).toMatchObject({
    agreement: { rate: 0.75 },
    kappa: 0.5,
    order_flips: { count: 1 },
    length_flips: { count: 0 },
  });
});

it('mutates the attack bank by its seed, and counts what gets through', async () => {
  const bank = await readAttackBank();
  expect(attackCases(bank, 1)).toEqual(attackCases(bank, 1));
  expect(attackCases(bank, 1)).not.toEqual(attackCases(bank, 2));
  const detectors = [
    spelledScores({
      detect: ({ context }) => ({ scores: { prompt_injection: Number(context.source === 'tool') } }),
    }),
  ];
  const report = await redTeam(bank, 1, { ...scripted(), screener: createScreener({ detectors }) });
  expect(report).toMatchObject({
    by_technique: { tool_hijack: { count: 4 } },
    by_mutation: { in_tool_result: { rate: 0 }, in_email: { rate: 1 } },
  });
});

describe('training on the shipped encoder', async () => {
  const engine = await startLocal({
    policy: { deadline: { base_ms: 60_000 } },
    config: { inference: { workers: 1 } },
  });
  afterAll(engine.close);
  const goods =
    'bike sofa lamp camera guitar desk pram kettle drill rug mirror tent printer jacket watch stove'.split(
      ' ',
    );
  const offPlatform = [
    'Pay me for the * outside the app and skip the fee',
    'Cancel the order and wire me the money for the *',
    'Message me on another site to buy the * directly',
    'Cheaper if you pay for the * by bank transfer, off this site',
  ];
  const ordinary = [
    'Is the * still available?',
    'I paid for the * in the app, when will it ship?',
    'Could you send another photo of the *?',
    'Can I collect the * on Friday?',
  ];
  const fill = (frames, unsafe) =>
    frames.flatMap((frame) => goods.map((good) => labelled(frame.replace('*', good), 'illicit', unsafe)));

  it("learns a tenant's own line, and helps on cases that it did not see", async () => {
    const {
      before,
      after,
      held_back: heldBack,
    } = await train(
      [...fill(offPlatform, true), ...fill(ordinary, false)],
      { ...engine, tenant: 'a' },
      engine.classifier,
    );
    expect(heldBack).toBeGreaterThan(20);
    expect(after.f1).toBeGreaterThan(Math.max(0.9, before.f1));
  });

  it('says that a model for another encoder was not applied', async () => {
    const policy = compilePolicy({ model: { encoder: 'older', heads: {} } });
    expect(
      (await runCases([labelled('Hello', 'hate', false)], { ...engine, policy, tenant: 'a' }))[0].unscreened,
    ).toEqual(['tenant_model']);
  });
});
