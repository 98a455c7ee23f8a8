// Makes the disk fail at a chosen step of a write.
const fs = require('node:fs');

const TAKING_ROOM = ['mkdirSync', 'openSync', 'writeFileSync', 'fsyncSync', 'renameSync'];
const FREEING_ROOM = ['rmSync', 'unlinkSync'];

/** Runs `work`, and calls `before(name)` ahead of each change to the disk, and half way through each file. */
function watchingDisk(before, work) {
  const real = { ...fs };
  let isInside = false;
  for (const name of [...TAKING_ROOM, ...FREEING_ROOM]) {
    fs[name] = (...args) => {
      const isIdle =
        (name === 'openSync' && [undefined, 'r'].includes(args[1])) ||
        (name === 'mkdirSync' && fs.existsSync(args[0]));
      // Node's own functions call one another, and may keep hold of these.
      if (isInside || isIdle) return real[name](...args);
      isInside = true;
      try {
        before(name);
        if (name !== 'writeFileSync') return real[name](...args);
        const [file, content, options] = args;
        const bytes = Buffer.from(content);
        const half = bytes.length >> 1;
        real.writeFileSync(file, bytes.subarray(0, half), { ...options, flush: false });
        before('half');
        return real.writeFileSync(file, bytes.subarray(half), { flag: 'a' });
      } finally {
        isInside = false;
      }
    };
  }
  try {
    return work();
  } finally {
    isInside = true;
    for (const name of [...TAKING_ROOM, ...FREEING_ROOM]) fs[name] = real[name];
  }
}

function stepsOf(work) {
  const steps = [];
  watchingDisk((name) => steps.push(name), work);
  return steps;
}

/**
 * Returns what `work` throws if the disk fails from this step on. A full disk still lets files be
 * deleted. A read-only one takes no change, and so ends up as a kill at that step leaves it.
 */
function failingFrom(step, code, work) {
  let count = 0;
  const fail = (name) => {
    if (count++ < step || (code === 'ENOSPC' && FREEING_ROOM.includes(name))) return;
    throw Object.assign(new Error(`${code}: the disk has failed`), { code });
  };
  try {
    watchingDisk(fail, work);
  } catch (error) {
    return error;
  }
}

function failingOnce(step, code, work) {
  let count = 0;
  watchingDisk(() => {
    if (count++ === step) throw Object.assign(new Error(`${code}: it is in use`), { code });
  }, work);
}

function killedAt(step, work) {
  let count = 0;
  watchingDisk(() => count++ === step && process.kill(process.pid, 'SIGKILL'), work);
}

module.exports = { failingFrom, failingOnce, killedAt, stepsOf };
