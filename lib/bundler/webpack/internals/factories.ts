/** Steps in where webpack makes modules. Its own hooks do not cover every factory, or a failed request. */
import path from 'node:path';
import type { Compilation, Dependency, Module, WebpackError } from 'webpack';
import type { FactoryData, FactoryResult, ModuleFactory } from '../types';

type Created = Parameters<Parameters<ModuleFactory['create']>[1]>;

const factoriesOf = ({ params }: Compilation): ModuleFactory[] => [
  params.normalModuleFactory,
  params.contextModuleFactory,
];

/** `change` gets what the factory has made of a request, and returns what webpack is to get. */
export function afterCreate(
  factory: ModuleFactory,
  change: (data: FactoryData, ...created: Created) => Created,
): void {
  const create = factory.create.bind(factory);
  factory.create = (data, done) => create(data, (...created) => done(...change(data, ...created)));
}

/** Lets `replace` put another module where webpack has made `real`, or has failed to. */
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

/** webpack otherwise remembers for good which module an import in a package leads to. */
export function resolveAgainNextTime(compilation: Compilation): void {
  for (const factory of factoriesOf(compilation)) {
    afterCreate(factory, (_data, error, result) => [
      error,
      result && { ...result, cacheable: false },
    ]);
  }
}

/** Has webpack make no module until `work` has ended and `then` has had its result. */
export function withFactoriesHeld<T, Result>(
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
  /** The options of a computed request. */
  context?: object;
}

/**
 * Gives a function that asks for a module, as an import in a file that is not being built would. Call
 * it before `replaceModules`, so that it finds the real modules.
 */
export function moduleRequester(
  compilation: Compilation,
): (request: ManualRequest) => Promise<FactoryResult & { error?: Error }> {
  const [normal, computed] = factoriesOf(compilation).map((each) => each.create.bind(each));
  const { name, webpack } = compilation.compiler;
  return ({ request, issuer, layer, category, isStatic, attributes, context }) => {
    // An external that is an ES module looks at the class of what imports it.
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
      (context ? computed : normal)?.(data, (error, result) => {
        resolve({ ...result, error: error ?? undefined });
      });
    });
  };
}

/** Runs `work` with `bail` off, and returns the errors that it raised instead of reporting them. */
export async function withErrorsWithheld(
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
