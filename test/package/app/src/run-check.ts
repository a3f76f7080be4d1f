// Run from dist as `node dist/run-check.js <file of checks/> <platform>`. A check must let the process exit by itself.
const [, , name, platform] = process.argv;

let finished = false;
void import(`./checks/${name}`).then(({ check }) => check(platform)).then(() => (finished = true));
process.on('beforeExit', () => {
  if (!finished) throw new Error(`${name} waits for something that never comes.`);
});
