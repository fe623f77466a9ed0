// libmbus as the master of a simulated bus.
//
//   node libmbus.js PORT scan              prints each secondary address on a line
//   node libmbus.js PORT read ADDRESS...   prints each decoded telegram as a line of JSON
//   node libmbus.js PORT poll ADDRESS...   the same without the resets that precede each read by default
"use strict";

const process = require("node:process");
const MbusMaster = require("node-mbus");

// libmbus opens at 2400 baud and then sets the rate asked for. On a pseudo-terminal glibc refuses that
// unless the rate changes. 4800 has the same timeouts, and the simulated bus is fixed at 2400.
const BAUD = 4800;

/** @param {string[]} args */
async function main([serialPort, command, ...addresses]) {
  const master = new MbusMaster({ serialPort, serialBaudRate: BAUD });
  await master.connectAsync();
  /** @type {string[]} */
  const lines = command === "scan" ? await master.scanSecondaryAsync() : [];
  for (const address of addresses) {
    lines.push(JSON.stringify(await master.getDataAsync(address, { pingFirst: command !== "poll" })));
  }
  process.stdout.write(lines.map((line) => `${line}\n`).join(""));
  await master.closeAsync();
}

main(process.argv.slice(2));
