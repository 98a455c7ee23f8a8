/** What the page and the server of `core-library ui` say to each other. It may change in any release. */
import type { Edit } from '../state/types';
import type { Prediction } from './model/prediction';
import type { Report } from './model/types';

export const TOKEN_HEADER = 'x-core-library-token';

export interface Routes {
  'GET /api/status': [request: undefined, answer: Status];
  'GET /api/report': [request: undefined, answer: UiSnapshot];
  'POST /api/predict': [request: { edits: Edit[] }, answer: Prediction[]];
  'POST /api/save': [request: { edits: Edit[]; stateVersion: string }, answer: UiSnapshot];
  'POST /api/rebuild': [request: object, answer: Status];
}

export interface Status {
  /** Changes whenever the report may have. */
  stamp: string;
  progress: Progress | null;
}

export interface UiSnapshot {
  stamp: string;
  stateName: string;
  /**
   * A save sends this back, so that the server can refuse edits to a state that has changed since.
   */
  stateVersion: string;
  report: Report;
}

export interface Progress {
  phase: 'running' | 'done' | 'failed';
  /** From 0 to 1. */
  share: number;
  step: string;
  /** The plugin's log, and webpack's warnings and errors. */
  output: string;
}
