const $ = require('jquery');
const moment = require('moment');
const { showPage } = require('../shared/layout.js');

showPage('deliveries', (main) => {
  const list = $('<ul>').appendTo(main);
  const addWeek = () => {
    const day = moment.utc('2026-03-02').add(list.children().length, 'weeks');
    $('<li>', { text: `Flour on ${day.format('dddd D MMMM')}` }).appendTo(list);
  };
  addWeek();
  $('<button>', { text: 'Plan another week' }).on('click', addWeek).appendTo(main);
});
