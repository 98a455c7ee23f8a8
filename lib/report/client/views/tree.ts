/** The modules as a tree: where they are, then their package or folder. */
import { count } from '../../../shared/words';
import type { Loading, ModuleRow } from '../../model/types';

/** Further children share one tile, which opens like any other. */
const CHILDREN = 120;

const LOCATIONS: Record<Loading, string> = {
  start: "pages' own files",
  lazy: 'lazy files',
  alone: 'self-contained files',
  never: 'not shipped',
};

export const locationOf = ({ bundle, loading }: ModuleRow): string => bundle ?? LOCATIONS[loading];

export interface Branch {
  name: string;
  size: number;
  bundle: string | null;
  /** The number of files that hold it, if that is the same for all its modules. */
  copies?: number;
  /** Largest first. */
  children: Branch[];
  /** Given for a leaf. */
  module?: ModuleRow;
}

interface Leaf {
  steps: string[];
  size: number;
  module: ModuleRow;
}

export function treeOf(modules: ModuleRow[], field: 'bytes' | 'gzipBytes'): Branch {
  const leaves = modules
    .filter((module) => module[field] > 0)
    .map((module) => ({
      module,
      size: module[field],
      steps: [locationOf(module), ...stepsOf(module)],
    }));
  return { ...branchOf('All', leaves, 0), bundle: null };
}

function stepsOf({ name, package: label }: ModuleRow): string[] {
  const isInside = label !== null && name.startsWith(`${label}/`);
  const steps = (isInside ? name.slice(label.length + 1) : name.replace(/^\.\//, '')).split('/');
  return label ? [label, ...steps] : steps;
}

function branchOf(name: string, leaves: Leaf[], depth: number): Branch {
  const [{ module, steps } = {}] = leaves;
  const size = leaves.reduce((sum, leaf) => sum + leaf.size, 0);
  const bundle = module?.bundle ?? null;
  const copies = leaves.every((leaf) => leaf.module.copies === module?.copies)
    ? module?.copies
    : undefined;
  // A package of one file is shown by its own name.
  if (leaves.length === 1 && depth > 1) {
    const isPackage = depth === 2 && module?.package;
    return {
      name: isPackage ? name : (steps?.slice(depth - 1).join('/') ?? name),
      size,
      bundle,
      copies,
      children: [],
      module,
    };
  }

  const leavesByStep = new Map<string, Leaf[]>();
  for (const leaf of leaves) {
    // A file may be named like a folder beside it.
    const step = leaf.steps[depth] ?? `${leaf.module.name}\0${depth}`;
    if (!leavesByStep.get(step)?.push(leaf)) leavesByStep.set(step, [leaf]);
  }
  const children = [...leavesByStep].map(([step, inner]) => branchOf(step, inner, depth + 1));
  const [only] = children;
  if (depth > 1 && only && children.length === 1)
    return { ...only, name: depth === 2 && module?.package ? name : `${name}/${only.name}` };
  return {
    name,
    size,
    bundle,
    copies,
    children: gathered(children.sort((a, b) => b.size - a.size)),
  };
}

function gathered(children: Branch[]): Branch[] {
  if (children.length <= CHILDREN) return children;
  const rest = children.slice(CHILDREN - 1);
  const size = rest.reduce((sum, each) => sum + each.size, 0);
  const more = {
    name: count(rest.length, 'other'),
    size,
    bundle: rest[0]?.bundle ?? null,
    children: gathered(rest),
  };
  return [...children.slice(0, CHILDREN - 1), more];
}
