/** A value from the file, which knows where it stands so that an error can say so. */
export class Field {
  constructor(
    private readonly value: unknown,
    private readonly damaged: (cause: string) => Error,
    private readonly path: readonly (string | number)[] = [],
  ) {}

  get isMissing(): boolean {
    return this.value === undefined;
  }

  get isNull(): boolean {
    return this.value === null;
  }

  fail(complaint: string): never {
    const steps = this.path.map((step) =>
      typeof step === 'string' && /^[a-z]\w*$/i.test(step)
        ? `.${step}`
        : `[${JSON.stringify(step)}]`,
    );
    const place = steps.join('').replace(/^\./, '') || 'its content';
    throw this.damaged(`${place} ${complaint}`);
  }

  expect<T>(test: (value: unknown) => value is T, wanted: string): T {
    if (test(this.value)) return this.value;
    this.fail(this.value === undefined ? 'is missing' : `must be ${wanted}`);
  }

  text(): string {
    return this.expect((value) => typeof value === 'string', 'a string');
  }

  texts(): string[] {
    return this.list((item) => item.text());
  }

  count(least = 0): number {
    const isCount = (value: unknown): value is number =>
      Number.isSafeInteger(value) && (value as number) >= least;
    return this.expect(isCount, `a whole number from ${least}`);
  }

  amount(most = Number.MAX_SAFE_INTEGER): number {
    const isAmount = (value: unknown): value is number =>
      typeof value === 'number' && value >= 0 && value <= most;
    return this.expect(isAmount, `a number from 0 to ${most}`);
  }

  oneOf<const T extends unknown[]>(...choices: T): T[number] {
    const wanted = choices.map((choice) => JSON.stringify(choice)).join(' or ');
    return this.expect((value): value is T[number] => choices.includes(value), wanted);
  }

  get(key: string, ifMissing?: unknown): Field {
    const { [key]: value = ifMissing } = this.object();
    return new Field(value, this.damaged, [...this.path, key]);
  }

  optional<T>(key: string, parse: (field: Field) => T): T | undefined {
    return Object.hasOwn(this.object(), key) ? parse(this.get(key)) : undefined;
  }

  /** An unknown field would be lost at the next save, so it is refused. */
  only(...keys: string[]): this {
    const unknown = Object.keys(this.object()).find((key) => !keys.includes(key));
    if (unknown !== undefined) this.get(unknown).fail('is not a known field');
    return this;
  }

  map<T>(parse: (field: Field, key: string) => T): Map<string, T> {
    return new Map(Object.keys(this.object()).map((key) => [key, parse(this.get(key), key)]));
  }

  list<T>(parse: (field: Field) => T): T[] {
    return this.expect(Array.isArray, 'a list').map((item: unknown, index) =>
      parse(new Field(item, this.damaged, [...this.path, index])),
    );
  }

  private object(): Record<string, unknown> {
    return this.expect(isObject, 'an object');
  }
}

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
