/** Makes a request of a line whose fields have names, and chooses where several could be the same one. */
import { meaningOf, type Meaning } from './field-names';
import { splitRequestLine, statusOf, type Request } from './types';

const DAY = /^(\d{4}[-/]\d\d[-/]\d\d|\d\d?[-/.]\w{1,3}[-/.]\d{4})$/;
const CLOCK = /^\d\d?:\d\d(:|$)/;
/** A smaller number under a name like `time` is a duration. */
const MIN_TIMESTAMP = 1e8;
/** Added to the rank of a blank, so that any name with a value comes first. */
const LAST = 100;
/** From this name on, a field may hold something other than a status. */
const FIRST_VAGUE_STATUS = meaningOf('resultcode')?.rank ?? 0;

class BestField<T> {
  value?: T;
  private rank = Infinity;

  offer(value: T, rank: number): void {
    if (rank >= this.rank) return;
    this.value = value;
    this.rank = rank;
  }
}

export class NamedFields {
  private readonly texts = {
    method: new BestField<string>(),
    target: new BestField<string>(),
    requestLine: new BestField<string>(),
    url: new BestField<string>(),
    host: new BestField<string>(),
    referrer: new BestField<string>(),
    agent: new BestField<string>(),
    address: new BestField<string>(),
  };
  private readonly status = new BestField<number>();
  private readonly timestamp = new BestField<string | number>();
  private day?: string;
  private clock?: string;
  private forwarded?: string[];
  private hasBadStatus = false;

  /** The value decides as well as the name: `response` may be a status or a body. */
  add({ field, rank }: Meaning, value: unknown): void {
    if (value === null) return;
    if (field === 'status') {
      const status = statusOf(value);
      if (status !== undefined) this.status.offer(status, rank);
      else if (rank < FIRST_VAGUE_STATUS) this.hasBadStatus = true;
    } else if (field === 'time') {
      this.addTime(value, rank);
    } else {
      // Some logs have each header as a list.
      const text: unknown = Array.isArray(value) && value.every(isText) ? value.join(', ') : value;
      if (!isText(text)) return;
      const isBlank = text === '' || text === '-';
      if (field !== 'forwarded') this.texts[field].offer(text, isBlank ? rank + LAST : rank);
      else if (!isBlank) (this.forwarded ??= [])[rank] = text;
    }
  }

  /** Nothing if the line has no URL, or a status that is none. */
  request(): Request | undefined {
    const { texts, day, clock } = this;
    const line = texts.requestLine.value;
    const [method, inLine] = splitRequestLine(line ?? '');
    const url = texts.target.value ?? (inLine || (texts.url.value ?? line));
    const status = this.status.value;
    if (url === undefined || (url === '' && line === undefined)) return undefined;
    if (status === undefined && this.hasBadStatus) return undefined;
    return {
      method: texts.method.value ?? (method || 'GET'),
      url,
      status,
      host: texts.host.value,
      referrer: texts.referrer.value,
      agent: texts.agent.value,
      address: texts.address.value,
      forwarded: this.forwarded?.filter(Boolean).join(', '),
      time: day && clock ? `${day}T${clock}${/\d$/.test(clock) ? 'Z' : ''}` : this.timestamp.value,
    };
  }

  private addTime(value: unknown, rank: number): void {
    if (typeof value === 'number') {
      if (value >= MIN_TIMESTAMP) this.timestamp.offer(value, rank);
    } else if (isText(value)) {
      if (CLOCK.test(value)) this.clock ??= value;
      else if (DAY.test(value)) this.day ??= value;
      else if (value.length >= 10 && !(Number(value) < MIN_TIMESTAMP))
        this.timestamp.offer(value, rank);
    }
  }
}

const isText = (value: unknown): value is string => typeof value === 'string';

/** Reads the rows under one header. */
export class Columns {
  private readonly known: [column: number, meaning: Meaning][];

  constructor(names: string[]) {
    this.known = names.flatMap((name, column) => {
      const meaning = meaningOf(name);
      return meaning ? [[column, meaning] as [number, Meaning]] : [];
    });
  }

  /** The first column that holds one of `fields`. */
  find(...fields: Meaning['field'][]): number | undefined {
    return this.known.find(([, { field }]) => fields.includes(field))?.[0];
  }

  read(cells: string[]): Request | undefined {
    const fields = new NamedFields();
    for (const [column, meaning] of this.known) fields.add(meaning, cells[column] ?? null);
    return fields.request();
  }
}
