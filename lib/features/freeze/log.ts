import { count, listSome, printable } from '../../shared/words';

export const freezeMessages = {
  storeIsBehind: (file: string) =>
    `${file} has changed since the bundles were frozen. To update them, run core-library rebuild.`,
  froze: (amount: number, [folder, list]: [string, string], isLocal: boolean) =>
    `Froze ${count(amount, 'file')} in ${printable(folder)}.` +
    (isLocal ? '' : ` Commit that folder or keep it in CI's cache, and commit ${printable(list)}.`),
  wasStale: (causes: string[]) => `The frozen bundles were out of date: ${listSome(causes)}`,
  nothingFrozen: () => 'Nothing is frozen, since no bundle holds a library, a theme or a language.',
};
