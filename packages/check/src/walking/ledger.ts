import { nearMiss, type Node } from '#nunjucks';
import type { Problem, SitePlace, Tally } from '../report/report.js';
import { isVendored, spanOf, type Template } from '../templates/template.js';
import type { Lookup } from '../values/value.js';

/** One visit that did not find what the template asked for. Its texts are only made if it is reported. */
export interface Miss {
  /** The node and the word to mark. */
  readonly at: Node;
  readonly word: string;
  readonly severity?: Problem['severity'];
  /** The template expects that it may be missing, so only a near name makes it an error. */
  readonly isOptional?: boolean;
  /** Whether the type that lacks the name describes data from outside, such as an API's answer. */
  isOfOutsideData?(): boolean;
  message(): string;
  candidates?(): readonly string[];
}

interface Entry {
  readonly template: Template;
  readonly isRead: boolean;
  /** `unseen` is `open` for no other reason than that the page's variables are not known. */
  readonly verdicts: Set<Lookup['verdict'] | 'unseen'>;
  readonly misses: Miss[];
  readonly places: Set<SitePlace>;
}

interface Fault {
  readonly problem: Problem;
  readonly word: string;
  /** The name is no typo, and the data may have it although its type does not. */
  readonly mayExist: boolean;
}

/**
 * A few undeclared properties of outside data are mistakes. This many different ones show that the application
 * declares only what its TypeScript reads, so they are warnings.
 */
const NAMES_OF_PARTIAL_TYPES = 5;
const PARTIAL = ' The type describes data from outside, so declare the property if the data has it.';

/** Of the visits at which a name is optional, this many are searched for a near name. */
const MAX_OPTIONAL_MISSES = 20;

/**
 * The verdicts of all visits to each node. A template that several pages share is visited for each of them, and a node
 * is only wrong if it misses and no visit finds it or leaves it open.
 */
export class Ledger {
  /** The site that is being walked, or `undefined` for a template that something unseen may render. */
  place: SitePlace | undefined;
  readonly #entries = new Map<Node, Entry>();

  /** Notes a read of a variable or a property. */
  read(template: Template, node: Node, verdict: Lookup['verdict'], miss?: Miss): void {
    this.#note(template, node, true, verdict, miss);
  }

  /** Notes anything else that can be wrong, such as a macro's arguments. */
  use(template: Template, node: Node, miss: Miss | undefined): void {
    this.#note(template, node, false, miss ? 'miss' : 'hit', miss);
  }

  #note(template: Template, node: Node, isRead: boolean, verdict: Lookup['verdict'], miss: Miss | undefined): void {
    let entry = this.#entries.get(node);
    if (!entry)
      this.#entries.set(node, (entry = { template, isRead, verdicts: new Set(), misses: [], places: new Set() }));
    const isUnseen = verdict === 'open' && (!this.place || node.typename === 'Symbol');
    entry.verdicts.add(isUnseen ? 'unseen' : verdict);
    if (!miss || verdict !== 'miss') return;
    if (this.place) entry.places.add(this.place);
    if (!miss.isOptional && entry.misses[0]?.isOptional) entry.misses.unshift(miss);
    else if (entry.misses.length < MAX_OPTIONAL_MISSES) entry.misses.push(miss);
  }

  problems(): Problem[] {
    const faults = this.#own().flatMap((entry) => faultOf(entry) ?? []);
    const undeclared = new Set(faults.filter(({ mayExist }) => mayExist).map(({ word }) => word));
    const hasPartialTypes = undeclared.size >= NAMES_OF_PARTIAL_TYPES;
    return faults.map(({ problem, mayExist }) =>
      mayExist && hasPartialTypes
        ? { ...problem, severity: 'warning', message: problem.message + PARTIAL, renderedBy: [] }
        : problem,
    );
  }

  /** A read counts as checked if it was found or found missing. One that was only ever open does not. */
  reads(): Tally {
    const reads = this.#own().filter(({ isRead }) => isRead);
    const checked = reads.filter(
      ({ verdicts }) =>
        verdicts.has('hit') || (verdicts.has('miss') && !verdicts.has('open') && !verdicts.has('unseen')),
    );
    return { checked: checked.length, unchecked: reads.length - checked.length };
  }

  #own(): Entry[] {
    return [...this.#entries.values()].filter(({ template }) => !isVendored(template.file));
  }
}

function faultOf({ template, verdicts, misses, places }: Entry): Fault | undefined {
  if (verdicts.has('hit') || verdicts.has('open')) return undefined;
  for (const miss of misses) {
    const candidates = miss.candidates?.() ?? [];
    // A model that cannot be seen may have any name, but hardly a misspelling of another.
    const isOptional = miss.isOptional === true || verdicts.has('unseen');
    const near = nearMiss(miss.word, candidates, isOptional);
    if (isOptional && near === undefined) continue;
    const meant = near ?? candidates.find((each) => overlap(each, miss.word));
    const { at, word, severity = 'error' } = miss;
    const message = miss.message() + (meant === undefined ? '' : ` Did you mean '${meant}'?`);
    const renderedBy = severity === 'error' ? [...places] : [];
    const mayExist = near === undefined && misses.some((each) => each.isOfOutsideData?.());
    return { problem: { ...spanOf(template, at, word), severity, message, renderedBy }, word, mayExist };
  }
  return undefined;
}

/** A rename often keeps a part of the name, as from `phone` to `phoneNumber`. */
function overlap(a: string, b: string): boolean {
  const [short = '', long = ''] = [a.toLowerCase(), b.toLowerCase()].sort((x, y) => x.length - y.length);
  return a !== b && short.length >= 4 && long.includes(short);
}
