import type { ReactNode } from 'react';
import { send, stored, useAction } from '../api.js';
import { Form } from '../parts/layout.js';
import { Problem } from '../parts/states.js';

export function SignIn({ problem }: { problem: Error | undefined }): ReactNode {
  const { run, busy, error } = useAction();
  const signIn = (key: string): Promise<void> =>
    run(async () => {
      sessionStorage.clear();
      await send('GET', '/v1/me', undefined, key);
      stored.set('key', key);
    });
  return (
    <main className="sign-in">
      <Form className="card" onSubmit={({ key = '' }) => signIn(key.trim())}>
        <h1 className="brand">
          <img src="/icon.svg" alt="" /> Sluice
        </h1>
        <p className="muted">
          Paste the key that Sluice printed when it first started, or one that your admin gave you.
        </p>
        <label>
          Key <input name="key" type="password" autoComplete="off" required />
        </label>
        <Problem error={error ?? problem} />
        <button type="submit" className="primary" disabled={busy}>
          Sign in
        </button>
      </Form>
    </main>
  );
}
