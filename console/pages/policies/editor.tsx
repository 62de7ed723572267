import { type ReactNode, useEffect, useState } from 'react';
import useSWR from 'swr';
import type { Preview } from '../../../src/releases/preview.js';
import type { Release } from '../../../src/releases/release.js';
import { call, useAction } from '../../api.js';
import { Card, Form } from '../../parts/layout.js';
import { Empty, Problem } from '../../parts/states.js';
import { Changes } from './changes.js';

const PAUSE_MS = 400;

function useAfterPause(value: string): string {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), PAUSE_MS);
    return () => clearTimeout(timer);
  }, [value]);
  return settled;
}

/** Checks the policy as it is typed, and replays recent traffic under it. */
export function Editor({ start }: { start: string }): ReactNode {
  const [source, setSource] = useState(start);
  const policy = useAfterPause(source);
  const preview = useSWR<Preview, Error>(
    ['preview', policy],
    () => call<Preview>('POST', '/v1/policies/preview', { policy }),
    { shouldRetryOnError: false, revalidateOnFocus: false },
  );
  const { run, busy, error } = useAction();
  const save = (note?: string): Promise<void> =>
    run(async () => {
      const { version } = await call<Release>('POST', '/v1/policies', { policy: source, note });
      location.hash = `#/policies/${version}`;
    });
  return (
    <div className="columns">
      <Form className="card" onSubmit={({ note }) => save(note)}>
        <label>
          Policy, in YAML{' '}
          <textarea
            className="code"
            rows={13}
            spellCheck={false}
            value={source}
            onChange={({ target }) => setSource(target.value)}
          />
        </label>
        <Problem error={preview.error ?? error} />
        {preview.data && (
          <p className="notice good" role="status">
            Valid, and within the platform's bounds.
          </p>
        )}
        <div className="row fields">
          <label className="grows">
            What changes, and why <input name="note" />
          </label>
          <button type="submit" className="primary" disabled={busy || Boolean(preview.error)}>
            Save draft
          </button>
        </div>
      </Form>
      <Card title="In recent traffic">
        <p className="muted">
          Recorded scores, replayed under this policy. New terms and patterns show only in shadow, since the
          record holds no text.
        </p>
        {preview.data ? (
          <Changes of={preview.data.decisions} {...preview.data} />
        ) : (
          <Empty>{preview.error ? 'Mend the policy to see its effect.' : 'Replaying…'}</Empty>
        )}
      </Card>
    </div>
  );
}
