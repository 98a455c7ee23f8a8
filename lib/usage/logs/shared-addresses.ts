/**
 * Tells a proxy's address from a visitor's by how it is used. Whether it is private says nothing:
 * an intranet's visitors have private addresses, and a CDN has public ones.
 */
import { addTo, groupBy } from '../../shared/maps';
import { LONGEST_VISIT, type Visit } from './visits';

/** One person may well have two browsers. */
const MANY_AGENTS = 3;
/** Fewer views say nothing of an address. */
const LEAST_VIEWS = 20;
/** The share of the views that is too much for one address. */
const BUSY = 1 / 16;
/** The same for an address with one agent at a time, where others have others: it may be one of a small team. */
const BUSY_ALONE = 1 / 8;

export interface AddressUse {
  views: number;
  /** Of those, the views from an address that many visitors share. */
  shared: number;
}

/** By log. `visitsByAddress` is called twice, so that the visits are never all in memory. */
export function useOfAddresses(visitsByAddress: () => Iterable<Visit[]>): Map<number, AddressUse> {
  const viewsByLog = new Map<number, number>();
  const agents = new Set<number>();
  for (const visits of visitsByAddress()) {
    for (const { log, views, agent } of withoutMonitor(visits)) {
      addTo(viewsByLog, log, views);
      if (agents.size < MANY_AGENTS) agents.add(agent);
    }
  }
  const uses = new Map([...viewsByLog].map(([log, views]) => [log, { views, shared: 0 }]));
  for (const all of visitsByAddress()) {
    const visits = withoutMonitor(all);
    if (!hasManyAgents(visits) && !isBusy(visits, viewsByLog, agents.size > 1)) continue;
    for (const { log, views } of visits) (uses.get(log) as AddressUse).shared += views;
  }
  return uses;
}

const hasOneAgent = (visits: Visit[]): boolean =>
  visits.every(({ agent }) => agent === visits[0]?.agent);

const viewsOf = (visits: Visit[]): number => visits.reduce((sum, { views }) => sum + views, 0);

/** A monitor may make most of a log's views, and spoils no other visit. */
const withoutMonitor = (visits: Visit[]): Visit[] =>
  hasOneAgent(visits) ? visits.filter(({ views }) => views <= LONGEST_VISIT) : visits;

function isBusy(visits: Visit[], viewsByLog: Map<number, number>, agentsDiffer: boolean): boolean {
  const views = viewsOf(visits);
  if (views < LEAST_VIEWS) return false;
  const logs = [...new Set(visits.map(({ log }) => log))];
  const total = logs.reduce((sum, log) => sum + (viewsByLog.get(log) ?? 0), 0);
  return views / total > (agentsDiffer && agentsAtOnce(visits) === 1 ? BUSY_ALONE : BUSY);
}

function hasManyAgents(visits: Visit[]): boolean {
  if (visits.length < MANY_AGENTS) return false;
  const agents = new Set(visits.map(({ agent }) => agent)).size;
  if (agents < MANY_AGENTS) return false;
  // A proxy with many addresses spreads a visit over them, and leaves single views on each.
  const isScattered = viewsOf(visits) < visits.length * 1.5 && visits.length <= agents * 3;
  return isScattered || agentsAtOnce(visits) >= MANY_AGENTS;
}

/** A browser gets a new agent with each update, so agents that only follow each other count as one. */
function agentsAtOnce(visits: Visit[]): number {
  const byAgent = groupBy(visits.map((visit): [number, Visit] => [visit.agent, visit]));
  const steps = [...byAgent.values()].flatMap((own) => [
    { time: own[0]?.start ?? 0, change: 1 },
    { time: own.at(-1)?.end ?? 0, change: -1 },
  ]);
  steps.sort((a, b) => a.time - b.time || b.change - a.change);
  let inUse = 0;
  return steps.reduce((most, { change }) => Math.max(most, (inUse += change)), 0);
}
