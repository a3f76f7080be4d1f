/** The configuration that the parent process gave this one. */
export function configuration<Config>(): Config {
  return JSON.parse(process.argv[2] ?? '{}') as Config;
}
