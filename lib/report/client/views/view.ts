import type { VNode } from 'preact';
import type { BuildReport } from '../../model/builds';
import type { ModuleRow } from '../../model/types';

export interface ViewProps {
  report: BuildReport;
  /** Opens the reasons of these modules. */
  ask: (modules: ModuleRow[]) => void;
}

export type View = (props: ViewProps) => VNode;
