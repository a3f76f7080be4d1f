/** A line of the application's TypeScript that renders a template. */
export interface SitePlace {
  /** Such as `OwnersController.show`. */
  readonly label: string;
  readonly file: string;
  readonly line: number;
}

/** One finding. Paths are absolute; lines and columns count from 1. */
export interface Problem {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** How many characters to mark. */
  readonly length?: number;
  readonly severity: 'error' | 'warning';
  readonly message: string;
  readonly renderedBy?: readonly SitePlace[];
}

/** Something that the check could not see, and why. */
export interface Unchecked {
  readonly file: string;
  readonly reason: string;
}

export interface Tally {
  readonly checked: number;
  readonly unchecked: number;
}

/** The result of one check. */
export interface Report {
  readonly problems: readonly Problem[];
  readonly typeErrors: readonly Problem[];
  readonly unchecked: readonly Unchecked[];
  readonly templates: Tally;
  readonly reads: Tally;
}

/** 2 if the check is incomplete because the program does not compile, 1 if it found an error, else 0. */
export function exitStatusOf({ problems, typeErrors }: Report): number {
  if (typeErrors.length > 0) return 2;
  return problems.some(({ severity }) => severity === 'error') ? 1 : 0;
}
