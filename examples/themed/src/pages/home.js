import { showPage } from '../shared/layout.js';
import { formatDay, words } from '../shared/words.js';

showPage('home', `<p class="alert alert-info">${words.opens} ${formatDay('2031-05-02')}</p>`);
