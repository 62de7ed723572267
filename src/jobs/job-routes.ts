import { z } from 'zod';
import { SluiceError } from '../errors.js';
import type { App } from '../server/routes.js';
import { jobStateSchema } from './job.js';
import type { Jobs } from './jobs.js';

export function addJobRoutes(app: App, { jobs }: { jobs: Jobs }): void {
  app.get(
    '/v1/jobs/:id',
    {
      config: { roles: ['client', 'admin'] },
      schema: {
        summary: "Poll for a job's result",
        params: z.object({ id: z.string() }),
        response: { 200: jobStateSchema },
      },
    },
    async ({ caller, params }) => {
      const job = await jobs.get(caller.tenant, params.id);
      if (!job) throw new SluiceError('not_found', 'There is no such job. A result is kept for a day.');
      return job;
    },
  );
}
