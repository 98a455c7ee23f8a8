import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { describeCause, pluginErrors } from '../../shared/errors';
import { print, shown, type Command, type Given } from '../command';
import { findProject, PROJECT_FLAGS } from '../project';
import { Builder } from './builder';
import { RequestAuth } from './request-auth';
import { createServer } from './server';
import { UiSession } from './session';

export const ui: Command = {
  summary: 'Serve the report on this machine, with editing',
  flags: { port: { value: 'N', help: 'The port. Default: any free one' }, ...PROJECT_FLAGS },
  remarks: [
    'Choices are saved in the state. Rebuild runs your config and writes its output,',
    'so pass the flags of your production build. It listens on 127.0.0.1 only.',
  ],

  async run(given, terminal) {
    const port = portGiven(given);
    const project = await findProject(given, terminal);
    if (!project) return 1;
    const session = new UiSession(project, shown(project.stateFile, terminal));
    const builder = new Builder(given, terminal.cwd(), (stats) => session.setBuildStats(stats));
    const auth = new RequestAuth();
    const server = createServer(session, builder, auth);
    await once(server.listen(port, '127.0.0.1'), 'listening').catch((error: unknown) => {
      throw pluginErrors.cannotListen(port, describeCause(error));
    });

    const address = `http://127.0.0.1:${(server.address() as AddressInfo).port}/?token=${auth.token}`;
    print(terminal.stdout, ['The report is at', `  ${address}`, 'Press Ctrl+C to stop.']);
    await Promise.race(['SIGINT', 'SIGTERM'].map((signal) => once(process, signal)));
    builder.stop();
    server.close().closeAllConnections();
    return 0;
  },
};

function portGiven(given: Given): number {
  const text = given.get('port')?.at(-1) ?? '0';
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw pluginErrors.badCommand('--port takes a whole number up to 65535.');
}
