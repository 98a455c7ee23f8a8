/** Finds who made each page view of one log and when, and counts the views that do not show it. */
import { addTo } from '../../shared/maps';
import { connectedAddress, forwardedAddress, isMasked } from './addresses';
import { isCdn } from './cdn-ranges';
import type { Request } from './formats/types';
import { secondsOf } from './time';
import { hashOfText, type VisitFinder } from './visits';

export type NoVisits = 'noTime' | 'noAddress' | 'masked' | 'proxy';

/** The forwarded addresses are judged by this many views. */
const TRIAL = 2000;
/** They are those of servers if there are at most this many, and several times as many others. */
const [MOST_SERVERS, TIMES_AS_MANY] = [50, 4];

interface LoggedView {
  connected?: string;
  forwarded?: string;
  agent: number;
  seconds: number;
  place: number;
}

export class Visitors {
  /** For each reason, the views that it applies to, by the id of their place. */
  readonly doubts = new Map<NoVisits, Map<number, number>>();
  private waiting?: LoggedView[] = [];
  private usesForwarded = true;

  constructor(
    private readonly visits: VisitFinder,
    private readonly log: number,
  ) {}

  /** `agent` is a hash. */
  add({ address, forwarded, time }: Request, agent: number, place: number): void {
    const connected = connectedAddress(address);
    const view = {
      connected,
      forwarded: forwardedAddress(forwarded, connected),
      agent,
      seconds: time === undefined ? NaN : secondsOf(time),
      place,
    };
    if (!this.waiting) this.take(view);
    else if (this.waiting.push(view) === TRIAL) this.flush();
  }

  /** Call it at the end of the log. A field with no name may hold the server's address, and not the visitor's. */
  flush(): void {
    const views = this.waiting ?? [];
    this.waiting = undefined;
    const both = views.filter((view) => view.forwarded && view.connected && !isCdn(view.connected));
    const forwarded = new Set(both.map((view) => view.forwarded)).size;
    const connected = new Set(both.map((view) => view.connected)).size;
    if (forwarded <= MOST_SERVERS && connected > forwarded * TIMES_AS_MANY)
      this.usesForwarded = false;
    for (const view of views) this.take(view);
  }

  private take({ connected, forwarded, agent, seconds, place }: LoggedView): void {
    const address = this.usesForwarded ? (forwarded ?? connected) : connected;
    if (Number.isNaN(seconds)) return this.doubt('noTime', place);
    if (address === undefined) return this.doubt('noAddress', place);
    if (isMasked(address)) this.doubt('masked', place);
    else if (isCdn(address)) this.doubt('proxy', place);
    const visitor = hashOfText(address, agent);
    if (this.visits.keeps(visitor))
      this.visits.add(visitor, seconds, place, this.log, hashOfText(address), agent);
  }

  private doubt(reason: NoVisits, place: number): void {
    if (!this.doubts.has(reason)) this.doubts.set(reason, new Map());
    addTo(this.doubts.get(reason) as Map<number, number>, place);
  }
}
