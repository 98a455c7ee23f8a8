import type { Command } from './command';
import { createCompilers, FILE_WRITES_NOTE, STATE_FLAG } from './compilers';
import { CONFIG_FLAGS } from './configs';
import { relearn } from './relearn';

export const replan: Command = {
  summary: 'Choose the bundles anew, whatever visitors hold',
  flags: { ...STATE_FLAG, ...CONFIG_FLAGS },
  remarks: [
    'It builds each config as learn mode would, and saves only the state. Visitors',
    'then download the bundles that changed once more.',
    ...FILE_WRITES_NOTE,
  ],

  async run(given, terminal) {
    return relearn(
      await createCompilers('replan', given, terminal),
      'no other plan is cheaper',
      terminal,
    );
  },
};
