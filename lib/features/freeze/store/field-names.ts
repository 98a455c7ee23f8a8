/** Some fields have another name in index.json than in the code, since its format is released. */
import type { FrozenIndex, FrozenModule } from './types';

/** From the name in the code to the name in index.json. */
export const STORED_NAMES = {
  externalDependencies: 'outsiders',
  duplicateModules: 'twins',
  unusedReexports: 'askedInVain',
  entryRequests: 'entrances',
  isCompiledNormally: 'isThawed',
} as const;

type StoredNames = typeof STORED_NAMES;
type WithStoredNames<T> = {
  [K in keyof T as K extends keyof StoredNames ? StoredNames[K] : K]: T[K];
};

export type StoredModule = WithStoredNames<FrozenModule>;
export type StoredIndex = WithStoredNames<Omit<FrozenIndex, 'modules'>> & {
  modules: StoredModule[];
};

/** Both directions, so that an unchecked `duplicateModules` in a file cannot replace its `twins`. */
const OTHER_NAMES = new Map<string, string>(
  Object.entries(STORED_NAMES).flatMap(([inCode, inFile]) => [
    [inCode, inFile],
    [inFile, inCode],
  ]),
);

/** Keeps the order of the keys, which the checksum depends on. */
const swapNames = (record: object): object =>
  Object.fromEntries(
    Object.entries(record).map(([name, value]) => [OTHER_NAMES.get(name) ?? name, value]),
  );

const swapAllNames = (index: FrozenIndex | StoredIndex): object =>
  swapNames({ ...index, modules: index.modules.map(swapNames) });

export const toStoredIndex = (index: FrozenIndex): StoredIndex =>
  swapAllNames(index) as StoredIndex;

export const fromStoredIndex = (index: StoredIndex): FrozenIndex =>
  swapAllNames(index) as FrozenIndex;
