import type { VNode } from 'preact';
import type { BuildReport } from '../../model/builds';
import type { ModuleRow } from '../../model/types';

export interface ViewProps {
  report: BuildReport;
  /** Opens the dialog that says why these modules are where they are. */
  ask: (modules: ModuleRow[]) => void;
}

export type View = (props: ViewProps) => VNode;
