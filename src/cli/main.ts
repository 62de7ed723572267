#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { addAuditCommand } from '../audit/audit-command.js';
import { addContentCommand } from '../content/content-command.js';
import { SluiceError } from '../errors.js';
import { addEvaluationCommands } from '../evaluation/evaluation-commands.js';
import { addMonitoringCommands } from '../monitoring/monitoring-commands.js';
import { addIncidentCommand } from '../releases/incident-command.js';
import { addPolicyCommand } from '../releases/policy-command.js';
import { addSuiteCommands } from '../releases/suite-command.js';
import { addStoreCommand } from '../store/store-command.js';
import { addKeysCommand } from '../tenants/keys-command.js';
import { addTenantsCommand } from '../tenants/tenants-command.js';
import { VERSION } from '../version.js';
import { addWebhooksCommand } from '../webhooks/webhooks-command.js';
import { addDemoCommand } from './demo/demo-command.js';
import { addScanCommand } from './scan/scan-command.js';
import { addServeCommand } from './serve-command.js';

/** 1 is kept for a finding: flagged text, a refused draft, a tampered record. */
const EXIT_ERROR = 2;

const COMMANDS = [
  addServeCommand,
  addDemoCommand,
  addScanCommand,
  addEvaluationCommands,
  addPolicyCommand,
  addIncidentCommand,
  addSuiteCommands,
  addMonitoringCommands,
  addAuditCommand,
  addContentCommand,
  addTenantsCommand,
  addKeysCommand,
  addWebhooksCommand,
  addStoreCommand,
];

const program = new Command('sluice')
  .description('The safety layer around an LLM product.')
  .version(VERSION)
  .exitOverride();
for (const addCommand of COMMANDS) addCommand(program);

// A reader such as `head` may close the pipe early, which is no fault.
process.stdout.on('error', (error: NodeJS.ErrnoException) =>
  process.exit(error.code === 'EPIPE' ? undefined : EXIT_ERROR),
);

try {
  await program.parseAsync();
} catch (error) {
  const isExpected = error instanceof SluiceError || (error instanceof Error && 'syscall' in error);
  if (!(error instanceof CommanderError)) console.error(isExpected ? `sluice: ${error.message}` : error);
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : EXIT_ERROR;
}
