/** Set on a compiler by `core-library rebuild`. Registered, so that two copies of the package agree. */
export const REBUILD = Symbol.for('core-library-webpack-plugin rebuild');
