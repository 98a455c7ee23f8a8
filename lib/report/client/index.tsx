import { render } from 'preact';
import type { Report } from '../model/types';
import { App } from './app';
import { Editable } from './editing/editable';

const report = JSON.parse(
  document.getElementById('report')?.textContent ?? 'null',
) as Report | null;
render(report ? <App report={report} /> : <Editable />, document.getElementById('app')!);
