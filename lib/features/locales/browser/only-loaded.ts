/** What webpack makes of a computed `require()`. */
interface RequireContext {
  (request: string): unknown;
  keys(): string[];
  resolve: (request: string) => string;
  id: string;
}

/**
 * Makes a context list only the modules that the page has loaded. For others it throws the error
 * that libraries expect.
 */
export default function onlyLoaded(all: RequireContext): RequireContext {
  const isLoaded = (request: string): boolean =>
    Boolean(__webpack_require__.m[all.resolve(request)]);
  const loaded = (request: string): unknown => {
    if (isLoaded(request)) return all(request);
    const error: Error & { code?: string } = new Error(
      "Cannot find module '" + request + "': give its language to tags()",
    );
    error.code = 'MODULE_NOT_FOUND';
    throw error;
  };
  loaded.keys = (): string[] => all.keys().filter(isLoaded);
  loaded.resolve = all.resolve;
  loaded.id = all.id;
  return loaded;
}
