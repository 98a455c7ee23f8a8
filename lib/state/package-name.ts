const PACKAGE_NAME = /^(@[\w~-][\w.~-]*\/)?[\w~-][\w.~-]*(?=\/|$)/;

/** `d3` for `d3/src/index.js`. Nothing for a path. */
export const packageNameIn = (request: string): string | undefined =>
  PACKAGE_NAME.exec(request)?.[0];

export const isPackageName = (name: unknown): name is string =>
  typeof name === 'string' && packageNameIn(name) === name;
