exports.formatMoney = (amount) => `€${amount.toFixed(2)}`;
