import type { Module } from 'webpack';
import type { Mark } from './options/types';

/** Set on the loader context by the plugin. A registered symbol, so two copies of the package agree. */
export const PLUGIN_PRESENT = Symbol.for('core-library-webpack-plugin');

// webpack's filesystem cache keeps buildInfo, so a mark outlives the run of its loader.
export function readMark(module: Module): Mark | undefined {
  return module.buildInfo?.coreLibrary as Mark | undefined;
}

export function addMark(module: Module, mark: Mark): void {
  if (module.buildInfo) module.buildInfo.coreLibrary = { ...readMark(module), ...mark };
}
