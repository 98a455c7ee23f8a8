import sum from 'lodash-es/sum.js';

const stock = { Rye: 12, Sourdough: 7, Baguette: 30 };
const names = Object.keys(stock).join(', ');
document.querySelector('main').textContent = `${sum(Object.values(stock))} loaves today: ${names}`;
