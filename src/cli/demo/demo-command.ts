import type { Command } from 'commander';
import { stopOnSignal, welcome } from '../serve-command.js';

export function addDemoCommand(program: Command): void {
  program
    .command('demo')
    .description(
      'send sample traffic through the pipeline into a separate data folder, then serve the console',
    )
    .option('--data <dir>', 'the folder to fill', '.sluice-demo')
    .option('--port <port>', 'the port to serve on', '8788')
    .option('--no-serve', 'stop once the folder is filled')
    .action(async ({ serve, ...flags }: { data: string; port: string; serve: boolean }) => {
      const { startDemo } = await import('./start-demo.js');
      const { service, settings } = await startDemo(flags);
      if (serve) {
        stopOnSignal(service);
        return console.log(welcome(service, settings, {}));
      }
      await service.close();
      console.log(`Filled ${flags.data}. Its key is ${service.newAdminKey}`);
    });
}
