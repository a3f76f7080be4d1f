import type { Node } from '#nunjucks';

/** How often one page may visit a macro or a template with exact values. */
const MAX_VISITS = 200;
/** How deep a macro or a template may be inside itself. */
const MAX_RECURSION = 3;
const MAX_DEPTH = 100;

/** Keeps the walk finite, and remembers the code that it has not visited. */
export class Visits {
  readonly #counts = new Map<Node, number>();
  readonly #active: Node[] = [];
  readonly #visited = new Set<Node>();
  readonly #postponed = new Map<Node, () => void>();

  startPage(): void {
    this.#counts.clear();
  }

  /**
   * Visits a body, unless the page has done so too often or too deeply. The last visit before that is told to assume
   * nothing of its values, which stands for all the visits that are left out.
   */
  visit(body: Node, walk: (isExact: boolean) => void): void {
    const count = this.#counts.get(body) ?? 0;
    const recursion = this.#active.filter((each) => each === body).length;
    if (count > MAX_VISITS || recursion > MAX_RECURSION || this.#active.length > MAX_DEPTH) return;
    this.#counts.set(body, count + 1);
    this.#visited.add(body);
    this.#active.push(body);
    walk(count < MAX_VISITS && recursion < MAX_RECURSION);
    this.#active.pop();
  }

  isActive(body: Node): boolean {
    return this.#active.includes(body);
  }

  /** Keeps a way to walk a body, in case nothing visits it. */
  postpone(body: Node, walk: () => void): void {
    if (!this.#postponed.has(body)) this.#postponed.set(body, walk);
  }

  /** Walks the postponed bodies that nothing has visited. */
  finish(): void {
    for (const [body, walk] of this.#postponed) {
      this.startPage();
      if (!this.#visited.has(body)) this.visit(body, walk);
    }
  }
}
