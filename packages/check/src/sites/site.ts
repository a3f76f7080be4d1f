import type TS from 'typescript';
import type { Code } from '../code/code.js';
import type { Callers } from '../code/origins.js';
import { stringsOf } from '../code/strings.js';
import type { SitePlace } from '../report/report.js';
import type { Value } from '../values/value.js';

/** A place where the application renders a view. */
export interface Site {
  /** The view's name. It has a hole where a part is only known at run time. */
  readonly name: string;
  readonly model: Value;
  readonly place: SitePlace;
  /** The name as it is written, if it is certain to be a view's. A missing template is reported there. */
  readonly literal?: TS.Node;
}

/** One name that an expression gives to a view. */
export interface ViewName extends Pick<Site, 'name' | 'literal'> {
  readonly callers: Callers;
}

/** Reads the names of views, and remembers which parts of the source they came from. */
export class ViewNames {
  /** The expressions that a render site accounts for. */
  readonly passed = new Set<TS.Node>();

  constructor(private readonly code: Code) {}

  in(expression: TS.Node, callers?: Callers): ViewName[] {
    const passed = new Set<TS.Node>();
    const spellings = stringsOf(this.code, expression, callers, passed);
    const literals = new Map([...passed].filter(this.code.ts.isStringLiteralLike).map((each) => [each.text, each]));
    for (const node of passed) this.passed.add(node);
    // In `@Page('about', 'about')`, the route's path is no second use of the template.
    for (const { text, callers } of spellings) {
      const args = [...callers.values()].flatMap((call) => [...(call.arguments ?? [])]);
      for (const each of args) if (this.code.ts.isStringLiteralLike(each) && each.text === text) this.passed.add(each);
    }
    return spellings.map(({ text, callers }) => ({
      name: text,
      callers,
      literal: text ? literals.get(text) : undefined,
    }));
  }
}

/** Whether a view's name is `redirect:…` or `forward:…`. */
export function isUrl(name: string): boolean {
  return /^(?:redirect|forward):/.test(name);
}
