/** Finds who made each page view of one log and when, and counts the views that do not show it. */
import { addTo } from '../../shared/maps';
import { connectedAddress, forwardedAddress, isMasked } from './addresses';
import { isCdn } from './cdn-ranges';
import type { Request } from './formats/types';
import { secondsOf } from './time';
import { hashOfText, type VisitFinder } from './visits';

export type NoVisits = 'noTime' | 'noAddress' | 'masked' | 'proxy';

/** This many views decide whether the forwarded addresses are those of visitors. */
const SAMPLE_SIZE = 2000;
/** They are those of servers if there are at most this many, and several times as many others. */
const [MOST_SERVERS, TIMES_AS_MANY] = [50, 4];

interface LoggedView {
  connected?: string;
  forwarded?: string;
  agent: number;
  seconds: number;
  urlGroup: number;
}

export class Visitors {
  /** For each reason, the views that it applies to, by the id of their URL group. */
  readonly uncertainViews = new Map<NoVisits, Map<number, number>>();
  private waiting?: LoggedView[] = [];
  private usesForwarded = true;

  constructor(
    private readonly visits: VisitFinder,
    private readonly log: number,
  ) {}

  /** `agent` is a hash. */
  add({ address, forwarded, time }: Request, agent: number, urlGroup: number): void {
    const connected = connectedAddress(address);
    const view = {
      connected,
      forwarded: forwardedAddress(forwarded, connected),
      agent,
      seconds: time === undefined ? NaN : secondsOf(time),
      urlGroup,
    };
    if (!this.waiting) this.take(view);
    else if (this.waiting.push(view) === SAMPLE_SIZE) this.flush();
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

  private take({ connected, forwarded, agent, seconds, urlGroup }: LoggedView): void {
    const address = this.usesForwarded ? (forwarded ?? connected) : connected;
    if (Number.isNaN(seconds)) return this.countUncertain('noTime', urlGroup);
    if (address === undefined) return this.countUncertain('noAddress', urlGroup);
    if (isMasked(address)) this.countUncertain('masked', urlGroup);
    else if (isCdn(address)) this.countUncertain('proxy', urlGroup);
    const visitor = hashOfText(address, agent);
    if (this.visits.keeps(visitor))
      this.visits.add(visitor, seconds, urlGroup, this.log, hashOfText(address), agent);
  }

  private countUncertain(reason: NoVisits, urlGroup: number): void {
    if (!this.uncertainViews.has(reason)) this.uncertainViews.set(reason, new Map());
    addTo(this.uncertainViews.get(reason) as Map<number, number>, urlGroup);
  }
}
