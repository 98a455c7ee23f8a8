/** Wraps webpack's module factories. Their hooks do not cover every factory, or failed requests. */
import path from 'node:path';
import type { Compilation, Dependency, Module, WebpackError } from 'webpack';
import type { FactoryData, FactoryResult, ModuleFactory } from '../types';

type Created = Parameters<Parameters<ModuleFactory['create']>[1]>;

const factoriesOf = ({ params }: Compilation): ModuleFactory[] => [
  params.normalModuleFactory,
  params.contextModuleFactory,
];

/** `change` gets the factory's result for a request, and returns what webpack gets instead. */
export function afterCreate(
  factory: ModuleFactory,
  change: (data: FactoryData, ...created: Created) => Created,
): void {
  const create = factory.create.bind(factory);
  factory.create = (data, done) => create(data, (...created) => done(...change(data, ...created)));
}

/** Lets `replace` substitute a module for `real`, which is undefined if the request failed. */
export function replaceModules(
  compilation: Compilation,
  replace: (data: FactoryData, real: Module | undefined) => Module | undefined,
): void {
  for (const factory of factoriesOf(compilation)) {
    afterCreate(factory, (data, error, result) => {
      const module = replace(data, result?.module);
      return [module ? null : error, { ...result, module: module ?? result?.module }];
    });
  }
}

/** Otherwise webpack's unsafe cache keeps for ever which module an import in a package leads to. */
export function resolveAgainNextTime(compilation: Compilation): void {
  for (const factory of factoriesOf(compilation)) {
    afterCreate(factory, (_data, error, result) => [
      error,
      result && { ...result, cacheable: false },
    ]);
  }
}

/** Makes webpack create no module until `work` has finished and `then` has run with its result. */
export function withFactoriesPaused<T, Result>(
  compilation: Compilation,
  work: Promise<T>,
  then: (result: T) => Result,
): Promise<Result> {
  const releases = factoriesOf(compilation).map((factory) => {
    const create = factory.create.bind(factory);
    factory.create = (data, done) => void ended.then(() => factory.create(data, done), done);
    return () => (factory.create = create);
  });
  const ended = work.then((result) => {
    for (const release of releases) release();
    return then(result);
  });
  return ended;
}

export interface ManualRequest {
  request: string;
  /** The absolute path of the importing file. */
  issuer: string;
  layer?: string;
  category: string;
  isStatic?: boolean;
  attributes?: object;
  /** The options of a context request. */
  context?: object;
}

/**
 * Returns a function that requests a module on behalf of a file that is not being built. Call it
 * before `replaceModules`, so that it finds the real modules.
 */
export function moduleRequester(
  compilation: Compilation,
): (request: ManualRequest) => Promise<FactoryResult & { error?: Error }> {
  const [normal, contextual] = factoriesOf(compilation).map((each) => each.create.bind(each));
  const { name, webpack } = compilation.compiler;
  return ({ request, issuer, layer, category, isStatic, attributes, context }) => {
    // An ES module external checks the class of the dependency that imports it.
    const Static = isStatic && (webpack.dependencies.HarmonyImportDependency as unknown);
    const Class = (Static || webpack.dependencies.ModuleDependency) as new (
      request: string,
    ) => Dependency;
    const dependency = Object.defineProperties(new Class(request), {
      category: { value: category },
      attributes: { value: attributes },
      phase: { value: 0 },
      options: { value: context && { ...context, request } },
    });
    const data = {
      context: path.dirname(issuer),
      contextInfo: { issuer, issuerLayer: layer ?? null, compiler: name },
      dependencies: [dependency],
    } as FactoryData;
    return new Promise((resolve) => {
      (context ? contextual : normal)?.(data, (error, result) => {
        resolve({ ...result, error: error ?? undefined });
      });
    });
  };
}

/** Runs `work` with `bail` off, and returns the errors that it raised instead of reporting them. */
export async function captureErrors(
  compilation: Compilation,
  work: () => Promise<unknown>,
): Promise<WebpackError[]> {
  const { errors, warnings } = compilation;
  const counts = { errors: errors.length, warnings: warnings.length };
  // Older releases copy the option to the compilation.
  const holders: { bail?: boolean }[] = [compilation.options];
  if (Object.hasOwn(compilation, 'bail')) holders.push(compilation);
  const bailing = holders.filter((holder) => holder.bail);
  for (const holder of bailing) holder.bail = false;
  try {
    await work();
  } finally {
    for (const holder of bailing) holder.bail = true;
  }
  warnings.splice(counts.warnings);
  return errors.splice(counts.errors) as WebpackError[];
}
