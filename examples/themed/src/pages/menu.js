import { showPage } from '../shared/layout.js';
import { words } from '../shared/words.js';
import { price } from './menu.module.css';

const rows = Object.entries({ soup: 7, fish: 19, tart: 6 }).map(
  ([dish, euros]) => `<tr><td>${words[dish]}</td><td class="${price}">${euros} €</td></tr>`,
);
showPage('menu', `<table class="table table-striped">${rows.join('')}</table>`);
