/** The check cannot run. The command prints the message and exits with status 2. */
export class CannotCheck extends Error {}
