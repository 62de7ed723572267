import { type ReactNode, useRef, useState } from 'react';
import type { z } from 'zod';
import type { Resolution } from '../../../src/review/case.js';
import type { caseDetailSchema } from '../../../src/review/review-routes.js';
import { call, useAction } from '../../api.js';
import { formatDue, shortId, words } from '../../format.js';
import { Explanation } from '../../parts/explanation.js';
import { Badge, Card, Facts, Form } from '../../parts/layout.js';
import { Problem } from '../../parts/states.js';
import { CaseContent, type Content } from './case-content.js';
import { useShortcuts } from './use-shortcuts.js';

export type CaseDetail = z.output<typeof caseDetailSchema>;

const CHOICES: { resolution: Resolution; key: string; label: string; onAppeal: string }[] = [
  { resolution: 'allow', key: 'a', label: 'Allow', onAppeal: 'Overturn' },
  { resolution: 'block', key: 'b', label: 'Block', onAppeal: 'Uphold' },
  { resolution: 'escalate_legal', key: 'l', label: 'Escalate to legal', onAppeal: 'Escalate to legal' },
];

/** One claimed case. */
export function CaseDesk({ held, onDone }: { held: CaseDetail; onDone(): void }): ReactNode {
  const { id, kind, route, severity, clause, decision, rejudged } = held;
  const [content, setContent] = useState<Content>();
  const [resolution, setResolution] = useState<Resolution>();
  const rationaleField = useRef<HTMLInputElement>(null);
  const { run, busy, error } = useAction();

  const toggle = (): Promise<void> =>
    run(async () => setContent(content ? undefined : await call('GET', `/v1/reviews/${id}/content`)));
  const finish = (step: string, body?: object): Promise<void> =>
    run(() => call('POST', `/v1/reviews/${id}/${step}`, body).then(onDone));
  function choose(chosen: Resolution): void {
    setResolution(chosen);
    rationaleField.current?.focus();
  }
  useShortcuts({
    v: toggle,
    s: () => finish('release'),
    ...Object.fromEntries(CHOICES.map((choice) => [choice.key, () => choose(choice.resolution)])),
  });

  return (
    <div className="columns">
      <Card
        title={
          <span className="row">
            Case {shortId(id)} <Badge value={severity} /> {route === 'restricted' && <Badge value={route} />}
          </span>
        }
        tools={
          <button type="button" onClick={() => finish('release')}>
            Hand back <kbd>S</kbd>
          </button>
        }
      >
        <Facts
          of={{
            Kind: words(kind),
            Due: formatDue(held.due_at),
            'Policy clause': clause,
            'Judged again':
              rejudged &&
              `${rejudged.action ?? 'not possible'} under ${rejudged.policy_version}${rejudged.version_changed ? ', which is not the version that decided' : ''}`,
            'Resembles case': decision?.similar_case_id && (
              <a href={`#/review/${decision.similar_case_id}`}>{shortId(decision.similar_case_id)}</a>
            ),
          }}
        />
        {content ? (
          <CaseContent content={content} findings={decision?.findings ?? []} />
        ) : (
          <p className="empty hidden-content">The content is hidden until you ask for it.</p>
        )}
        <div>
          <button type="button" onClick={toggle}>
            {content ? 'Hide' : 'Show'} content <kbd>V</kbd>
          </button>
        </div>
        <Form
          className="stack divided"
          onSubmit={({ rationale }) => finish('decision', { resolution, rationale })}
        >
          <div className="segments">
            {CHOICES.map((choice) => (
              <button
                key={choice.key}
                type="button"
                aria-pressed={choice.resolution === resolution}
                onClick={() => choose(choice.resolution)}
              >
                {kind === 'appeal' ? choice.onAppeal : choice.label} <kbd>{choice.key.toUpperCase()}</kbd>
              </button>
            ))}
          </div>
          <div className="row fields">
            <label className="grows">
              Rationale <input ref={rationaleField} name="rationale" required autoComplete="off" />
            </label>
            <button type="submit" className="primary" disabled={busy || !resolution}>
              Decide <kbd>↵</kbd>
            </button>
          </div>
        </Form>
        <Problem error={error} />
      </Card>
      <Card title="What Sluice decided">{decision && <Explanation decision={decision} />}</Card>
    </div>
  );
}
